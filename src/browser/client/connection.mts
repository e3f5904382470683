import { errorBodyOf, GalletaError } from './error.mjs';
import type { ClientOptions, Page, Paging, User } from './types.mjs';
import { Watcher } from './watcher.mjs';

/** How the core's calls and each feature's reach one server. */
export interface Connection {
  base: string;
  watcher: Watcher;
  /** By error code: gives further fields, with which a refused request is sent once more. */
  remedies: Partial<Record<string, () => Promise<object>>>;
  readUser: () => Promise<User | null>;
  fetch: (input: RequestInfo | URL, init?: RequestInit) => Promise<Response>;
  request: <Reply>(method: string, path: string, body?: object) => Promise<Reply>;
  payloadOf: <Payload>(method: string, path: string, body?: object) => Promise<Payload>;
  send: (method: string, path: string, body?: object) => Promise<void>;
  pageOf: <Item>(path: string, query?: Paging) => Promise<Page<Item>>;
}

/** A browser drops an expired cookie, so an expired token mostly shows as no token at all. */
async function wantsNewToken(response: Response): Promise<boolean> {
  if (response.status !== 401) return false;
  const { code } = await errorBodyOf(response.clone());
  return code === 'TOKEN_EXPIRED' || code === 'UNAUTHORIZED';
}

const isUserChanged = async (response: Response): Promise<boolean> =>
  response.status === 409 && (await errorBodyOf(response.clone())).code === 'USER_CHANGED';

/** `fetch` refuses a URL with a password, which a page opened as user:password@host passes on. */
function withoutCredentials(target: string): URL {
  const url = new URL(
    target,
    (globalThis as { document?: Document }).document?.baseURI ??
      (globalThis as { location?: Location }).location?.href,
  );
  return Object.assign(url, { username: '', password: '' });
}

export const LOGOUT = '/api/sessions/logout';
/** Where a write may sign someone in or out, or change their name or role. */
const ACCOUNT_PATHS = /\/api\/(sessions|auth|users)\/(?!register$|.*\/(options|preview)$)/;

export function connect(baseUrl: string, { expectedUser }: ClientOptions = {}): Connection {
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

  function requestFor(input: RequestInfo | URL, init?: RequestInit): Request {
    const target =
      typeof input === 'string'
        ? withoutCredentials(input.startsWith('/') ? base + input : input)
        : input;
    return new Request(target, { credentials: 'include', ...init });
  }

  async function fetchRenewing(request: Request): Promise<Response> {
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

  async function readUser(): Promise<User | null> {
    const response = await fetchRenewing(requestFor('/api/sessions/current'));
    if (response.status === 401) return null;
    if (!response.ok) throw new GalletaError(response, await errorBodyOf(response));
    return ((await response.json()) as { payload: User }).payload;
  }

  const watcher = new Watcher(readUser);

  /** Listeners have been told by the time this resolves, so the caller can move to another view. */
  async function fetchWithSession(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
    const request = requestFor(input, init);
    const expected = expectedUser?.();
    // A stored id can hold any text, and a header cannot.
    if (expected) request.headers.set('X-Expected-User', encodeURIComponent(expected));
    const response = await fetchRenewing(request);
    const { pathname } = new URL(request.url);
    if (response.status === 401 || (await isUserChanged(response))) await watcher.saw(null);
    else if (response.ok && request.method !== 'GET' && ACCOUNT_PATHS.test(pathname)) {
      await watcher.changed({ signedOut: input === LOGOUT });
    }
    return response;
  }

  const remedies: Connection['remedies'] = {};

  async function request<Reply>(method: string, path: string, body?: object): Promise<Reply> {
    try {
      return await requestOnce(method, path, body);
    } catch (error) {
      const remedy = error instanceof GalletaError && remedies[error.code];
      if (!remedy) throw error;
      return requestOnce(method, path, { ...body, ...(await remedy()) });
    }
  }

  async function requestOnce<Reply>(method: string, path: string, body?: object): Promise<Reply> {
    const json = body && {
      body: JSON.stringify(body),
      headers: { 'Content-Type': 'application/json' },
    };
    const response = await fetchWithSession(path, { method, ...json });
    if (!response.ok) throw new GalletaError(response, await errorBodyOf(response));
    return (response.status === 204 ? undefined : await response.json()) as Reply;
  }

  async function payloadOf<Payload>(method: string, path: string, body?: object): Promise<Payload> {
    return (await request<{ payload: Payload }>(method, path, body)).payload;
  }

  async function send(method: string, path: string, body?: object): Promise<void> {
    await request(method, path, body);
  }

  async function pageOf<Item>(path: string, query = {}): Promise<Page<Item>> {
    const given = Object.entries<string | null | undefined>(query).map(([name, value]) => [
      name,
      value ?? '',
    ]);
    const { payload, nextCursor } = await request<{ payload: Item[]; nextCursor: string | null }>(
      'GET',
      `${path}?${new URLSearchParams(given).toString()}`,
    );
    return { items: payload, nextCursor };
  }

  return {
    base,
    watcher,
    remedies,
    readUser,
    fetch: fetchWithSession,
    request,
    payloadOf,
    send,
    pageOf,
  };
}
