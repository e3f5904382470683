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
  /** From the authenticator app, or a recovery code, for an account that has a second factor. */
  code?: string;
}

/** What a change of factors asks for: the password, and a code once TOTP is on. */
export interface Confirmation {
  current_password?: string;
  code?: string;
}

export interface Passkey {
  _id: string;
  name: string;
  createdAt: string;
  lastUsedAt: string | null;
}

export interface ApiKey extends Passkey {
  /** Null means all of its owner's. */
  permissions: string[] | null;
  expiresAt: string | null;
}

export interface Registration extends Omit<Credentials, 'code'> {
  first_name: string;
  last_name: string;
}

export interface WayIn {
  kind: 'password' | 'pin' | 'totp' | 'passkey' | 'provider' | 'key';
  /** A passkey's, provider's or key's. Otherwise empty. */
  name: string;
}

/** What securing an account did. */
export interface Secured {
  removed: WayIn[];
  /** All that can still open the account. */
  kept: WayIn[];
  sessionsEnded: number;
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
  /** Rejects with the code SECOND_FACTOR_REQUIRED if `secondFactor` must follow. */
  login(
    credentials: Credentials | (Omit<Credentials, 'email'> & { username: string }),
  ): Promise<void>;
  /** Finishes that sign-in with a code, or without one, with a passkey. */
  secondFactor(code?: string): Promise<void>;
  /** With `autofill`, it waits for a pick in an input that has autocomplete="username webauthn". */
  loginWithPasskey(options?: { autofill?: boolean; signal?: AbortSignal }): Promise<void>;
  /** The mailed link leads on to `next`. */
  requestEmailCode(email: string, options?: { next?: string }): Promise<void>;
  /** Without `password`, an account that is not yet claimed loses its earlier ways in. */
  loginByEmail(
    proof: ({ email: string; emailCode: string } | { token: string }) & {
      code?: string;
      password?: string;
    },
  ): Promise<void>;
  email: {
    requestVerification(email: string): Promise<void>;
    /** With the account's session or its `password`, this also claims the account. */
    verify(proof: { token: string; password?: string }): Promise<void>;
    /** The new address counts once its mailed link is followed. */
    change(fields: Confirmation & { email: string }): Promise<void>;
    cancelChange(): Promise<void>;
  };
  /** Ends the other sessions and removes the ways in that can go. `password` is a new one. */
  secure(fields: Confirmation & { password?: string }): Promise<Secured>;
  providers: {
    list(): Promise<{ name: string; label: string }[]>;
    /** Send the browser there to sign in. It comes back to `next`, by default this page. */
    loginUrl(name: string, next?: string): string;
    /** Resolves with where to send the browser. */
    linkUrl(name: string, fields: Confirmation & { next?: string }): Promise<string>;
    unlink(name: string, confirmation: Confirmation): Promise<void>;
  };
  keys: {
    list(): Promise<ApiKey[]>;
    create(fields: {
      name: string;
      current_password?: string;
      permissions?: string[];
      expiresIn?: string;
    }): Promise<{ _id: string; key: string }>;
    delete(id: string): Promise<void>;
  };
  totp: {
    /** `qr` is an image's URL. Nothing is on until `finish`. */
    start(confirmation: Confirmation): Promise<{ secret: string; uri: string; qr: string }>;
    /** Resolves with the recovery codes. */
    finish(code: string): Promise<string[]>;
    replaceRecoveryCodes(confirmation: Confirmation): Promise<string[]>;
    turnOff(confirmation: Confirmation): Promise<void>;
  };
  passkeys: {
    list(): Promise<Passkey[]>;
    add(fields: Confirmation & { name?: string }): Promise<Passkey>;
    rename(id: string, name: string): Promise<void>;
    remove(id: string, confirmation: Confirmation): Promise<void>;
  };
  /** Makes the session recent, after a route has answered FRESH_SIGN_IN_REQUIRED. */
  confirm(confirmation: Confirmation): Promise<void>;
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

const toBytes = (text: string): Uint8Array<ArrayBuffer> =>
  Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (character) =>
    character.charCodeAt(0),
  );

const toBase64Url = (bytes: ArrayBuffer): string =>
  btoa(String.fromCharCode(...new Uint8Array(bytes)))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replaceAll('=', '');

/** By hand, since older browsers and some password managers lack `toJSON`. */
function passkeyAsJson(credential: Credential | null, parts: string[]): object {
  const { id, type, response } = credential as Credential & {
    response: Record<string, ArrayBuffer | null>;
  };
  const encoded = ['clientDataJSON', ...parts].map(
    (name) => [name, response[name] && toBase64Url(response[name])] as const,
  );
  return { id, rawId: id, type, response: Object.fromEntries(encoded) };
}

async function showPasskey(
  options: { challenge: string },
  more: CredentialRequestOptions = {},
): Promise<object> {
  const publicKey = { ...options, challenge: toBytes(options.challenge) };
  return passkeyAsJson(await navigator.credentials.get({ publicKey, ...more }), [
    'authenticatorData',
    'signature',
    'userHandle',
  ]);
}

type CreationOptions = Pick<PublicKeyCredentialCreationOptions, 'rp' | 'pubKeyCredParams'> & {
  challenge: string;
  user: { id: string; name: string; displayName: string };
  excludeCredentials: { id: string }[];
};

async function makePasskey({
  challenge,
  user,
  excludeCredentials,
  ...options
}: CreationOptions): Promise<object> {
  const publicKey = {
    ...options,
    challenge: toBytes(challenge),
    user: { ...user, id: toBytes(user.id) },
    excludeCredentials: excludeCredentials.map(({ id }) => ({
      type: 'public-key' as const,
      id: toBytes(id),
    })),
  };
  return passkeyAsJson(await navigator.credentials.create({ publicKey }), ['attestationObject']);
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

  async function payloadOf<Payload>(method: string, path: string, body?: object): Promise<Payload> {
    return (await request<{ payload: Payload }>(method, path, body)).payload;
  }

  async function send(method: string, path: string, body?: object): Promise<void> {
    await request(method, path, body);
  }

  const [TOTP, PASSKEYS] = ['/api/users/me/totp', '/api/users/me/passkeys'];
  const passkeyOptions = (): Promise<{ challenge: string }> =>
    payloadOf('POST', '/api/sessions/passkey/options');
  const codesFrom = async (method: string, path: string, body: object): Promise<string[]> =>
    (await payloadOf<{ recoveryCodes: string[] }>(method, path, body)).recoveryCodes;

  return {
    fetch: fetchWithSession,
    request,
    register: (registration) => payloadOf('POST', '/api/sessions/register', registration),
    login: (credentials) => send('POST', '/api/sessions/login', credentials),
    async secondFactor(code) {
      const answer =
        code === undefined ? { credential: await showPasskey(await passkeyOptions()) } : { code };
      await send('POST', '/api/sessions/second-factor', answer);
    },
    async loginWithPasskey({ autofill, signal } = {}) {
      const credential = await showPasskey(await passkeyOptions(), {
        mediation: autofill ? 'conditional' : undefined,
        signal,
      });
      await send('POST', '/api/sessions/passkey', { credential });
    },
    requestEmailCode: (email, options) =>
      send('POST', '/api/sessions/email-code', { email, next: options?.next }),
    loginByEmail: (proof) => send('POST', '/api/sessions/email-login', proof),
    email: {
      requestVerification: (email) => send('POST', '/api/auth/requestVerification', { email }),
      verify: (proof) => send('POST', '/api/auth/verifyEmail', proof),
      change: (fields) => send('POST', '/api/users/me/email', fields),
      cancelChange: () => send('DELETE', '/api/users/me/email'),
    },
    confirm: (confirmation) => send('POST', '/api/sessions/confirm', confirmation),
    secure: (fields) => payloadOf('POST', '/api/users/me/secure', fields),
    providers: {
      list: () => payloadOf('GET', '/api/sessions/providers'),
      loginUrl: (name, next = location.href) =>
        `${base}/api/sessions/providers/${name}?next=${encodeURIComponent(next)}`,
      linkUrl: async (name, fields) =>
        (
          await payloadOf<{ url: string }>('POST', `/api/users/me/providers/${name}`, {
            next: location.href,
            ...fields,
          })
        ).url,
      unlink: (name, confirmation) =>
        send('DELETE', `/api/users/me/providers/${name}`, confirmation),
    },
    keys: {
      list: () => payloadOf('GET', '/api/users/me/keys'),
      create: (fields) => payloadOf('POST', '/api/users/me/keys', fields),
      delete: (id) => send('DELETE', `/api/users/me/keys/${id}`),
    },
    totp: {
      start: (confirmation) => payloadOf('POST', TOTP, confirmation),
      finish: (code) => codesFrom('PUT', TOTP, { code }),
      replaceRecoveryCodes: (confirmation) =>
        codesFrom('POST', `${TOTP}/recovery-codes`, confirmation),
      turnOff: (confirmation) => send('DELETE', TOTP, confirmation),
    },
    passkeys: {
      list: () => payloadOf('GET', PASSKEYS),
      async add({ name, ...confirmation }) {
        const credential = await makePasskey(
          await payloadOf('POST', `${PASSKEYS}/options`, confirmation),
        );
        return payloadOf('POST', PASSKEYS, { name, credential });
      },
      rename: (id, name) => send('PUT', `${PASSKEYS}/${id}`, { name }),
      remove: (id, confirmation) => send('DELETE', `${PASSKEYS}/${id}`, confirmation),
    },
    logout: () => send('POST', '/api/sessions/logout'),
    async current() {
      try {
        return await payloadOf<User>('GET', '/api/sessions/current');
      } catch (error) {
        if (error instanceof GalletaError && error.status === 401) return null;
        throw error;
      }
    },
  };
}
