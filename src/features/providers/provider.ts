import type * as OAuth from 'oauth4webapi';
import { SECOND } from '../../lib/clock';
import { isSafeEndpoint, type ProviderConfig } from './settings';

/** What a provider says of someone. Its tokens are never kept. */
export interface Stranger {
  issuer: string;
  /** Stable, unlike the email. */
  subject: string;
  email: unknown;
  isEmailVerified: boolean;
  firstName?: unknown;
  lastName?: unknown;
  wholeName: unknown;
}

/** What the callback brought, and what this browser must show to use it. */
export interface Return {
  parameters: URLSearchParams;
  redirectUri: string;
  state: string;
  verifier: string;
  nonce: string;
}

export interface Provider {
  scope: string;
  server(): Promise<OAuth.AuthorizationServer>;
  identify(back: Return): Promise<Stranger>;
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

/** Trades the code for the provider's reply, which is still to be checked. */
export async function redeemCode(
  server: OAuth.AuthorizationServer,
  config: ProviderConfig,
  back: Return,
): Promise<Response> {
  const oauth = await loadOAuth();
  const client = { client_id: config.clientId };
  const secret = config.clientSecret;
  // Providers disagree on how Basic escapes a secret, so the body is used where it is offered.
  const takesPost = server.token_endpoint_auth_methods_supported?.includes('client_secret_post');
  const authentication = secret
    ? (takesPost ? oauth.ClientSecretPost : oauth.ClientSecretBasic)(secret)
    : oauth.None();
  const parameters = oauth.validateAuthResponse(server, client, back.parameters, back.state);
  return oauth.authorizationCodeGrantRequest(
    server,
    client,
    authentication,
    parameters,
    back.redirectUri,
    back.verifier,
    requestOptions(oauth),
  );
}
