import type { ServerResponse } from 'node:http';
import type { Config } from '../config/config';
import { ApiError, propertyOf } from '../errors';
import type { Clock } from '../lib/clock';
import { REFRESH_COOKIE } from '../models/session-kinds';
import {
  assertExpectedUser,
  type Authenticator,
  type IdentifyOptions,
} from '../services/sessions/authenticator';
import type { Principal } from '../services/sessions/caller';
import type { LiveSessions } from '../services/sessions/live-sessions';
import type { Refresher } from '../services/sessions/refresher';
import type { Sessions } from '../services/sessions/sessions';
import type { Cookies } from './cookies';
import { distrustsCookies, isSocketRequest } from './cross-origin';
import { clientOf } from './read-client';
import { bearerToken, expectedUserOf, type RequestHead } from './read-tokens';

/**
 * Says who sent a request, or throws. Routes, guards, pages and sockets all ask this one function.
 * Given a response, it also renews an expired token there: a form or a link cannot retry as a script can.
 */
export type Authenticate = (
  req: RequestHead,
  options?: IdentifyOptions,
  res?: object,
) => Promise<Principal>;

interface Dependencies {
  cookies: Cookies;
  authenticator: Authenticator;
  refresher: Refresher;
  sessions: Sessions;
  liveSessions: LiveSessions;
  clock: Clock;
  config: Config;
}

export function createAuthenticate(deps: Dependencies): Authenticate {
  const {
    cookies,
    authenticator,
    refresher,
    config: { web },
  } = deps;

  /** Another site's page can make a browser send our cookies, but not a bearer token. */
  function tokensOf(req: RequestHead): string[] {
    if (!distrustsCookies(req, web)) return cookies.accessTokens(req);
    const bearer = bearerToken(req);
    if (!bearer) throw new ApiError('CROSS_SITE_REQUEST');
    return [bearer];
  }

  /** False where there is nothing to renew with, or nowhere to put the new cookies. */
  async function renew(req: RequestHead, res: object | undefined): Promise<boolean> {
    if (!isResponse(res) || res.headersSent || isSocketRequest(req)) return false;
    const tokens = cookies.read(req, [REFRESH_COOKIE]);
    if (tokens.length === 0 || distrustsCookies(req, web)) return false;
    await assertExpectedSessions(deps, req);
    cookies.setTokens(res, await refresher.refresh(tokens, clientOf(res.req, web)));
    return true;
  }

  return async function authenticate(
    req: RequestHead,
    options?: IdentifyOptions,
    res?: object,
  ): Promise<Principal> {
    try {
      return await authenticator.identify(tokensOf(req), options, expectedUserOf(req));
    } catch (error) {
      if (propertyOf(error, 'status') !== 401 || !(await renew(req, res))) throw error;
      return authenticate(req, options);
    }
  };
}

/** For a request that may end or renew any session whose token it has, even an expired token. */
export async function assertExpectedSessions(
  {
    cookies,
    sessions,
    liveSessions,
    clock,
  }: Pick<Dependencies, 'cookies' | 'sessions' | 'liveSessions' | 'clock'>,
  req: RequestHead,
  tokenInBody?: unknown,
): Promise<void> {
  const expected = expectedUserOf(req);
  if (!expected) return;
  const tokens = [...cookies.accessTokens(req), ...cookies.read(req, [REFRESH_COOKIE])];
  if (typeof tokenInBody === 'string') tokens.push(tokenInBody);
  const found = await liveSessions.read(await sessions.namedBy(tokens));
  for (const { principal, expiresAt } of found.values()) {
    if (expiresAt > clock.now()) assertExpectedUser(principal.user.id, expected);
  }
}

/** Whether the error only says that nobody is signed in, as opposed to an outage. */
export const meansVisitor = (error: unknown): boolean =>
  error instanceof ApiError && (error.status === 401 || error.status === 403);

/** Socket libraries hand a middleware an empty object, a socket, or a stand-in for the response. */
export const isResponse = (res: unknown): res is ServerResponse =>
  typeof res === 'object' && res !== null && ('status' in res || 'appendHeader' in res);
