import type { SessionKind } from './records';

interface KindOfSession {
  cookie: string;

  /** Some terminals copy their refresh token once and never store a new one, so it is fixed. */
  refresh: 'rotating' | 'fixed' | 'none';
  /** What it is called, if it may change no credentials: anyone may have watched it being opened. */
  weakAs?: string;
  /** The session ends when this changes, as it does with the password. */
  boundTo?: 'pinHash';
}

export interface SessionTerms {
  /** In milliseconds. */
  accessLifetime: number;
  mayChangeAuthority: boolean;
  /** In milliseconds, where it is shorter than any session's. */
  maxLifetime?: number;
}

export interface SessionRules {
  /** A kind that is missing is off, and its stored sessions open nothing. */
  sessionKinds: Partial<Record<SessionKind, SessionTerms>>;
}

/** The kinds of session. Everything else about them is shared. */
export const KINDS: Record<SessionKind, KindOfSession> = {
  web: { cookie: 'coderCookie', refresh: 'rotating' },
  email: { cookie: 'token', refresh: 'none' },
  username: { cookie: 'session', refresh: 'none' },
  terminal: {
    cookie: 'accessToken',
    refresh: 'fixed',
    weakAs: 'A PIN session',
    boundTo: 'pinHash',
  },
  impersonation: { cookie: 'coderCookie', refresh: 'rotating', weakAs: 'An impersonation' },
};

export const ACCESS_COOKIES = [...new Set(Object.values(KINDS).map(({ cookie }) => cookie))];
export const REFRESH_COOKIE = 'refreshToken';
/** Holds a token of someone's own session while they act as another user. It opens no route. */
export const RETURN_COOKIE = 'galleta_return';

export const CHALLENGE_COOKIE = 'galleta_challenge';
/** Marks the browser that registered, while it can have no session yet. */
export const REGISTRANT_COOKIE = 'galleta_registered';
