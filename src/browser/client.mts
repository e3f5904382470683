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

/** What a sign-in mail brings: its code, or its link's token. */
export type EmailProof = { email: string; emailCode: string } | { token: string };

export interface EmailLoginPreview {
  /** If so, nothing is removed. Otherwise the other sessions end too. */
  emailClaimed: boolean;
  hasPassword: boolean;
  wouldRemove: WayIn['kind'][];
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

export type OrgRole = 'owner' | 'admin' | 'member';

export interface Org {
  _id: string;
  name: string;
  createdAt: string;
  /** The signed-in person's. */
  role: OrgRole;
}

export interface Member {
  /** The user's id. */
  _id: string;
  name: string;
  email: string;
  /** Whether `email` is proved to be theirs. */
  emailVerified?: boolean;
  role: OrgRole;
  joinedAt: string;
}

export interface Invitation {
  _id: string;
  email: string;
  role: OrgRole;
  /** Null where no person sent it. */
  senderId?: string | null;
  createdAt: string;
  expiresAt: string;
}

/** Newest first. Pass `nextCursor` as `cursor` for the next page. */
export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

interface Paging {
  limit?: number;
  cursor?: string | null;
}

export interface Registration extends Omit<Credentials, 'code'> {
  first_name: string;
  last_name: string;
}

/** A webhook that the receiver has not taken. */
export interface FailedDelivery {
  _id: string;
  type: string;
  body: { type: string; timestamp: string; data: Record<string, unknown> };
  failures: number;
  lastError: string | null;
  lastTriedAt: string | null;
  /** Null after the last try. */
  nextTryAt: string | null;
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
  /** Those that the user had sent. Left out where there were none. */
  invitationsEnded?: number;
}

/** `error` is why the last check failed, as when offline. The rest stays as it was last known. */
export type AuthState = (
  { status: 'signed-in'; user: User } | { status: 'loading' | 'signed-out'; user: null }
) & { error: Error | null };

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

export interface ClientOptions {
  /**
   * The id of the user whom your page shows. If someone else has signed in meanwhile, as in another
   * tab, a request does nothing and gets 409 USER_CHANGED.
   */
  expectedUser?: () => string | undefined;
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
  /** Gives that sign-in up, so that the next person at this browser cannot finish it. */
  cancelSecondFactor(): Promise<void>;
  /** With `autofill`, it waits for a pick in an input that has autocomplete="username webauthn". */
  loginWithPasskey(options?: { autofill?: boolean; signal?: AbortSignal }): Promise<void>;
  /** The mailed link leads on to `next`. */
  requestEmailCode(email: string, options?: { next?: string }): Promise<void>;
  /** Without `password`, an account that is not yet claimed loses its earlier ways in. */
  loginByEmail(proof: EmailProof & { code?: string; password?: string }): Promise<void>;
  /** What that would remove, so that you can ask first. It does not spend the code or the link. */
  previewEmailLogin(proof: EmailProof): Promise<EmailLoginPreview>;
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
  orgs: {
    list(query?: Paging): Promise<Page<Org>>;
    /** Resolves with the new id. The signed-in person is its owner. */
    create(fields: { name: string }): Promise<string>;
    get(orgId: string): Promise<Org>;
    update(orgId: string, changes: { name: string }): Promise<void>;
    delete(orgId: string): Promise<void>;
    members(orgId: string, query?: Paging & { role?: OrgRole }): Promise<Page<Member>>;
    setRole(orgId: string, userId: string, role: OrgRole): Promise<void>;
    /** With one's own id, this is leaving. */
    removeMember(orgId: string, userId: string): Promise<void>;
    /** Mails a link, and resolves with the invitation's id. */
    invite(orgId: string, fields: { email: string; role?: OrgRole }): Promise<string>;
    invitations(orgId: string, query?: Paging): Promise<Page<Invitation>>;
    withdraw(orgId: string, invitationId: string): Promise<void>;
    /** What a link's token is for. It needs no session, and does not spend the link. */
    preview(
      token: string,
    ): Promise<{ name: string; email: string; role: OrgRole; expiresAt: string }>;
    accept(token: string): Promise<{ orgId: string; name: string; role: OrgRole }>;
  };
  /** For administrators. */
  webhooks: {
    failed(query?: Paging): Promise<Page<FailedDelivery>>;
    resend(id: string): Promise<void>;
  };
  impersonation: {
    /** From then on, this browser acts as that user. The password and code are your own. */
    start(userId: string, fields: Confirmation & { reason: string }): Promise<void>;
    /** Null unless someone is acting as the signed-in user. */
    current(): Promise<{ actor: User; expiresAt: string } | null>;
    /** Returns to your own session, also after the hour is up. */
    end(): Promise<void>;
  };
  /** Makes the session recent, after a route has answered FRESH_SIGN_IN_REQUIRED. */
  confirm(confirmation: Confirmation): Promise<void>;
  logout(): Promise<void>;
  /** Null when nobody is signed in. */
  current(): Promise<User | null>;
  /** Tells of each later sign-in and sign-out, in any tab. Returns a function that stops it. */
  onChange(listener: (user: User | null) => void): () => void;
  /** For a UI library. It is kept up to date while it has a subscriber. */
  state: {
    get: () => AuthState;
    subscribe: (listener: () => void) => () => void;
  };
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

const isUserChanged = async (response: Response): Promise<boolean> =>
  response.status === 409 && (await errorBodyOf(response.clone())).code === 'USER_CHANGED';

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

const LOADING: AuthState = { status: 'loading', user: null, error: null };
const RETRY_MS = 5_000;
const FRESH_MS = 30_000;

const stateOf = (user: User | null): AuthState =>
  user ? { status: 'signed-in', user, error: null } : { status: 'signed-out', user, error: null };

/** Who is signed in. It does not poll, which would keep an unattended session alive. */
class Watcher {
  state = LOADING;
  /** Unlike a loop over listeners, it is not stopped by one that throws. */
  readonly #events = new EventTarget();
  readonly #read: () => Promise<User | null>;
  #listeners = 0;
  #watching: AbortController | undefined;
  #tabs: BroadcastChannel | undefined;
  #latestCheck: Promise<void> | undefined;
  #checkedAt = 0;
  #retry: number | undefined;
  /** Before the first answer, there is nothing to compare with. */
  #expectsChange = false;

  constructor(read: () => Promise<User | null>) {
    this.#read = read;
  }

  on(event: 'state' | 'user', listener: () => void): () => void {
    let isOn = true;
    const call = (): void => {
      listener();
    };
    this.#events.addEventListener(event, call);
    this.#listeners++;
    if (!this.#watching) this.#start();
    return () => {
      if (isOn) this.#listeners--;
      isOn = false;
      this.#events.removeEventListener(event, call);
      // Later, so that what is known outlasts a component that is replaced by another.
      queueMicrotask(() => {
        if (this.#listeners === 0) this.#stop();
      });
    };
  }

  /** A request of ours may have changed who is signed in. */
  async changed({ signedOut }: { signedOut: boolean }): Promise<void> {
    this.#tellTabs();
    if (!this.#watching) return;
    this.#expectsChange = true;
    if (!signedOut) return this.#check();
    this.#latestCheck = undefined;
    this.#set(stateOf(null));
  }

  /** A reply has shown who is signed in, though it may have been overtaken. */
  async saw(user: User | null): Promise<void> {
    const isKnown = this.state.status !== 'loading';
    if (isKnown && JSON.stringify(user) !== JSON.stringify(this.state.user)) await this.#check();
  }

  #start(): void {
    this.#watching = new AbortController();
    const check = (): void => void this.#check();
    check();
    if (!('document' in globalThis)) return;
    this.#tabs = this.#openChannel();
    this.#tabs?.addEventListener('message', check);
    // Pages on another origin cannot tell us, so we ask whenever the person comes back.
    const options = { signal: this.#watching.signal, capture: true };
    const checkOn = (events: string[], isDue: (event: Event) => boolean): void => {
      const listener = (event: Event): void => {
        if (isDue(event)) check();
      };
      for (const event of events) addEventListener(event, listener, options);
    };
    checkOn(['focus', 'online'], ({ target }) => target === window);
    checkOn(['visibilitychange'], () => !document.hidden);
    checkOn(['pointerdown', 'keydown'], () => Date.now() - this.#checkedAt > FRESH_MS);
  }

  #stop(): void {
    this.#watching?.abort();
    this.#tabs?.close();
    clearTimeout(this.#retry);
    this.#watching = this.#tabs = this.#latestCheck = undefined;
    this.#expectsChange = false;
    this.state = LOADING;
  }

  #openChannel(): BroadcastChannel | undefined {
    const isPossible = 'document' in globalThis && 'BroadcastChannel' in globalThis;
    return isPossible ? new BroadcastChannel('galleta') : undefined;
  }

  /** The message holds nothing: each tab asks the server for itself. */
  #tellTabs(): void {
    const channel = this.#tabs ?? this.#openChannel();
    channel?.postMessage(null);
    if (channel !== this.#tabs) channel?.close();
  }

  /** Only the latest check counts, so a slow reply cannot undo a sign-in or a sign-out. */
  #check(): Promise<void> {
    clearTimeout(this.#retry);
    this.#checkedAt = Date.now();
    const check: Promise<void> = this.#read()
      .then(stateOf, (error: unknown) => ({ ...this.state, error: error as Error }))
      .then((state) => {
        if (check !== this.#latestCheck) return this.#latestCheck;
        // News to us may be news to the others, as after a form or a provider's redirect.
        if (state.user?._id !== this.state.user?._id || state.status !== this.state.status) {
          this.#tellTabs();
        }
        this.#set(state);
      });
    return (this.#latestCheck = check);
  }

  #set(state: AuthState): void {
    const before = this.state;
    clearTimeout(this.#retry);
    if (state.error) this.#retry = setTimeout(() => void this.#check(), RETRY_MS);
    const isSameUser = JSON.stringify(state.user) === JSON.stringify(before.user);
    if (isSameUser && state.status === before.status && state.error === before.error) return;
    this.state = isSameUser ? ({ ...state, user: before.user } as AuthState) : state;
    const isOtherPerson =
      before.status === 'loading'
        ? this.#expectsChange && state.status !== 'loading'
        : state.user?._id !== before.user?._id;
    this.#events.dispatchEvent(new Event('state'));
    if (isOtherPerson) this.#events.dispatchEvent(new Event('user'));
  }
}

/** An id often comes from the address bar, and must not lead to another route, as ".." would. */
const orgPath = (...parts: string[]): string =>
  `/api/orgs/${parts.map((part) => (/^\.*$/.test(part) ? '-' : encodeURIComponent(part))).join('/')}`;

const LOGOUT = '/api/sessions/logout';
/** Where a write may sign someone in or out, or change their name or role. */
const ACCOUNT_PATHS = /\/api\/(sessions|auth|users)\/(?!register$|.*\/(options|preview)$)/;

/** `baseUrl` is where Galleta is, such as `http://localhost:8080`. The default is this origin. */
export function createClient(baseUrl = '', { expectedUser }: ClientOptions = {}): Client {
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
    cancelSecondFactor: () => send('DELETE', '/api/sessions/second-factor'),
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
    previewEmailLogin: (proof) => payloadOf('POST', '/api/sessions/email-login/preview', proof),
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
    orgs: {
      list: (query) => pageOf('/api/orgs', query),
      create: (fields) => payloadOf('POST', '/api/orgs', fields),
      get: (orgId) => payloadOf('GET', orgPath(orgId)),
      update: (orgId, changes) => send('PUT', orgPath(orgId), changes),
      delete: (orgId) => send('DELETE', orgPath(orgId)),
      members: (orgId, query) => pageOf(orgPath(orgId, 'members'), query),
      setRole: (orgId, userId, role) => send('PUT', orgPath(orgId, 'members', userId), { role }),
      removeMember: (orgId, userId) => send('DELETE', orgPath(orgId, 'members', userId)),
      invite: (orgId, fields) => payloadOf('POST', orgPath(orgId, 'invitations'), fields),
      invitations: (orgId, query) => pageOf(orgPath(orgId, 'invitations'), query),
      withdraw: (orgId, id) => send('DELETE', orgPath(orgId, 'invitations', id)),
      preview: (token) => payloadOf('POST', '/api/orgs/invitations/preview', { token }),
      accept: (token) => payloadOf('POST', '/api/orgs/invitations/accept', { token }),
    },
    webhooks: {
      failed: (query) => pageOf('/api/audit/webhooks', query),
      resend: (id) => send('POST', `/api/audit/webhooks/${encodeURIComponent(id)}/resend`),
    },
    impersonation: {
      start: (userId, fields) =>
        send('POST', `/api/users/${encodeURIComponent(userId)}/impersonation`, fields),
      current: () => payloadOf('GET', '/api/sessions/impersonation'),
      end: () => send('DELETE', '/api/sessions/impersonation'),
    },
    logout: () => send('POST', LOGOUT),
    async current() {
      const user = await readUser();
      await watcher.saw(user);
      return user;
    },
    onChange: (listener) =>
      watcher.on('user', () => {
        listener(watcher.state.user);
      }),
    state: { get: () => watcher.state, subscribe: (listener) => watcher.on('state', listener) },
  };
}
