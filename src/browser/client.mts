/** The signed-in person, as `/api/sessions/current` tells it. */
export interface User {
  _id: string;
  name: string;
  email: string;
  role: string;
}

export interface Credentials {
  email: string;
  password: string;
}

export interface Registration extends Credentials {
  first_name: string;
  last_name: string;
}

interface ErrorBody {
  error?: string;
  code?: string;
  field?: string;
  limit?: number;
}

/** A reply other than a success. A network failure is `fetch`'s own TypeError. */
export class GalletaError extends Error {
  override readonly name = 'GalletaError';
  readonly status: number;
  /** Stable, unlike the message. */
  readonly code: string;
  /** The input field at fault, if there is one. */
  readonly field: string | undefined;
  /** The length that the field fell short of or went past. */
  readonly limit: number | undefined;
  /** Seconds to wait, on a 429 or a 503. */
  readonly retryAfter: number | undefined;

  constructor({ status, headers }: Response, body: ErrorBody) {
    super(body.error ?? `HTTP ${status}`);
    this.status = status;
    this.code = body.code ?? 'UNKNOWN';
    this.field = body.field;
    this.limit = body.limit;
    this.retryAfter = Number(headers.get('Retry-After')) || undefined;
  }
}

export interface Client {
  /** Resolves with the new id. It does not sign in. */
  register(registration: Registration | (Registration & Record<string, unknown>)): Promise<string>;
  login(credentials: Credentials): Promise<void>;
  logout(): Promise<void>;
  /** Null when nobody is signed in. */
  current(): Promise<User | null>;
  /** `fetch` with cookies. It renews an expired token once and retries. `/paths` go to Galleta. */
  fetch(input: RequestInfo | URL, init?: RequestInit): Promise<Response>;
  /** JSON in and out through that `fetch`. It rejects with a `GalletaError` unless all went well. */
  request<Reply>(method: string, path: string, body?: object): Promise<Reply>;
}

const errorBodyOf = (response: Response): Promise<ErrorBody> =>
  response.json().then(
    (body: ErrorBody | null) => body ?? {},
    () => ({}),
  );

/** A browser drops an expired cookie, so an expired token mostly shows as no token at all. */
async function wantsNewToken(response: Response): Promise<boolean> {
  if (response.status !== 401) return false;
  const { code } = await errorBodyOf(response.clone());
  return code === 'TOKEN_EXPIRED' || code === 'UNAUTHORIZED';
}

/** `fetch` refuses a URL with a password, which a page opened as user:password@host passes on. */
function withoutCredentials(target: string): URL {
  const url = new URL(
    target,
    (globalThis as { document?: Document }).document?.baseURI ??
      (globalThis as { location?: Location }).location?.href,
  );
  return Object.assign(url, { username: '', password: '' });
}

/** `baseUrl` is where Galleta is, such as `http://localhost:8080`. The default is this origin. */
export function createClient(baseUrl = ''): Client {
  const base = baseUrl.replace(/\/+$/, '');
  let latestRefresh: Promise<Response> | undefined;
  let refreshesDone = 0;
  let isRefreshing = false;

  /** Tabs take turns where they can, so that a late reply cannot put back an older cookie. */
  async function refresh(): Promise<Response> {
    const send = (): Promise<Response> =>
      fetch(withoutCredentials(`${base}/api/sessions/refresh`), {
        method: 'POST',
        credentials: 'include',
      });
    const locks = (globalThis as { navigator?: Partial<Navigator> }).navigator?.locks;
    isRefreshing = true;
    try {
      return await (locks ? locks.request('galleta refresh', send) : send());
    } finally {
      isRefreshing = false;
      refreshesDone++;
    }
  }

  async function fetchWithSession(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
    const target =
      typeof input === 'string'
        ? withoutCredentials(input.startsWith('/') ? base + input : input)
        : input;
    const request = new Request(target, { credentials: 'include', ...init });
    const refreshesBefore = refreshesDone;
    const response = await fetch(request.clone());
    if (!(await wantsNewToken(response))) return response;

    // A refresh that is under way, or that ended since this request left, serves this one too.
    if (!latestRefresh || (!isRefreshing && refreshesDone === refreshesBefore)) {
      latestRefresh = refresh();
    }
    const renewal = await latestRefresh;
    if (renewal.ok) return fetch(request);
    // An outage must not look like being signed out.
    return renewal.status === 401 ? response : renewal.clone();
  }

  async function request<Reply>(method: string, path: string, body?: object): Promise<Reply> {
    const json = body && {
      body: JSON.stringify(body),
      headers: { 'Content-Type': 'application/json' },
    };
    const response = await fetchWithSession(path, { method, ...json });
    if (!response.ok) throw new GalletaError(response, await errorBodyOf(response));
    return (response.status === 204 ? undefined : await response.json()) as Reply;
  }

  return {
    fetch: fetchWithSession,
    request,
    async register(registration) {
      return (await request<{ payload: string }>('POST', '/api/sessions/register', registration))
        .payload;
    },
    async login(credentials) {
      await request('POST', '/api/sessions/login', credentials);
    },
    async logout() {
      await request('POST', '/api/sessions/logout');
    },
    async current() {
      try {
        return (await request<{ payload: User }>('GET', '/api/sessions/current')).payload;
      } catch (error) {
        if (error instanceof GalletaError && error.status === 401) return null;
        throw error;
      }
    },
  };
}
