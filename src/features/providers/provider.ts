import type * as OAuth from 'oauth4webapi';
import { SECOND } from '../../lib/clock';
import { isSafeEndpoint } from './settings';

/** What a provider says of someone. Its tokens are never kept. */
export interface ProviderUser {
  issuer: string;
  /** Stable, unlike the email. */
  subject: string;
  email: unknown;
  isEmailVerified: boolean;
  firstName?: unknown;
  lastName?: unknown;
  fullName: unknown;
}

/** What the callback brought, and what this browser must show to use it. */
export interface Callback {
  parameters: URLSearchParams;
  redirectUri: string;
  state: string;
  verifier: string;
  nonce: string;
}

export interface Provider {
  scope: string;
  metadata(): Promise<OAuth.AuthorizationServer>;
  /** `warn` hears of a failure that need not stop the sign-in. */
  identify(callback: Callback, warn: (error: unknown) => void): Promise<ProviderUser>;
}

const TIMEOUT = 8 * SECOND;

/** An ES module, so it loads only when a provider is used. */
export const loadOAuth = (): Promise<typeof OAuth> => import('oauth4webapi');

/** Every request to a provider goes through this, whichever address its documents name. */
export function fetchSafely(url: string, init: RequestInit = {}): Promise<Response> {
  if (!isSafeEndpoint(new URL(url))) throw new Error('It names an endpoint that is not https');
  return fetch(url, { ...init, redirect: 'manual', signal: AbortSignal.timeout(TIMEOUT) });
}

/** The library's own rule on https would refuse loopback too, so `fetchSafely` takes its place. */
export const requestOptions = (
  oauth: Record<'customFetch' | 'allowInsecureRequests', symbol>,
): object => ({
  [oauth.customFetch]: fetchSafely,
  [oauth.allowInsecureRequests]: true,
});
