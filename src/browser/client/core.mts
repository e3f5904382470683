import { LOGOUT, type Connection } from './connection.mjs';
import type {
  AuthState,
  Confirmation,
  Credentials,
  Registration,
  Secured,
  User,
} from './types.mjs';

export interface CoreClient {
  /** Resolves with the new id. It does not sign in. */
  register(registration: Registration | (Registration & Record<string, unknown>)): Promise<string>;
  /** Rejects with the code SECOND_FACTOR_REQUIRED if `secondFactor` must follow. */
  login(
    credentials: Credentials | (Omit<Credentials, 'email'> & { username: string }),
  ): Promise<void>;
  /** Finishes that sign-in with a code. */
  secondFactor(code: string): Promise<void>;
  /** Gives that sign-in up, so that the next person at this browser cannot finish it. */
  cancelSecondFactor(): Promise<void>;
  email: {
    requestVerification(email: string): Promise<void>;
    /** With the account's session or its `password`, this also claims the account. */
    verify(proof: { token: string; password?: string }): Promise<void>;
    /** The new address counts once its mailed link is followed. */
    change(fields: Confirmation & { email: string }): Promise<void>;
    cancelChange(): Promise<void>;
  };
  /** Ends the other sessions and removes the credentials that can go. `password` is a new one. */
  secure(fields: Confirmation & { password?: string }): Promise<Secured>;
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

export function coreClient(connection: Connection): CoreClient {
  const { watcher, readUser, fetch, request, payloadOf, send } = connection;
  return {
    fetch,
    request,
    register: (registration) => payloadOf('POST', '/api/sessions/register', registration),
    login: (credentials) => send('POST', '/api/sessions/login', credentials),
    secondFactor: (code) => send('POST', '/api/sessions/second-factor', { code }),
    cancelSecondFactor: () => send('DELETE', '/api/sessions/second-factor'),
    email: {
      requestVerification: (email) => send('POST', '/api/auth/requestVerification', { email }),
      verify: (proof) => send('POST', '/api/auth/verifyEmail', proof),
      change: (fields) => send('POST', '/api/users/me/email', fields),
      cancelChange: () => send('DELETE', '/api/users/me/email'),
    },
    confirm: (confirmation) => send('POST', '/api/sessions/confirm', confirmation),
    secure: (fields) => payloadOf('POST', '/api/users/me/secure', fields),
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
