import type { SessionKind } from './records';

interface KindOfSession {
  cookie: string;
  accessLifetime: 'accessToken' | 'emailSession' | 'usernameSession' | 'pinToken';
  /** Some terminals copy their refresh token once and never store a new one, so it is fixed. */
  refresh: 'rotating' | 'fixed' | 'none';
}

/** The four ways to sign in. Everything else about them is shared. */
export const KINDS: Record<SessionKind, KindOfSession> = {
  web: { cookie: 'coderCookie', accessLifetime: 'accessToken', refresh: 'rotating' },
  email: { cookie: 'token', accessLifetime: 'emailSession', refresh: 'none' },
  username: { cookie: 'session', accessLifetime: 'usernameSession', refresh: 'none' },
  terminal: { cookie: 'accessToken', accessLifetime: 'pinToken', refresh: 'fixed' },
};

export const ACCESS_COOKIES = Object.values(KINDS).map(({ cookie }) => cookie);
export const REFRESH_COOKIE = 'refreshToken';
/** Ties a visit to a provider to the browser that began it. */
export const PROVIDER_COOKIE = 'galleta_provider';
export const CHALLENGE_COOKIE = 'galleta_challenge';
/** Marks the browser that registered, while it can have no session yet. */
export const REGISTRANT_COOKIE = 'galleta_registered';
