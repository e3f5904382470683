import type { IncomingMessage, ServerResponse } from 'node:http';
import type { WebConfig } from '../config/web';
import { ApiError, propertyOf } from '../errors';
import type { Clock } from '../lib/clock';
import { REFRESH_COOKIE } from '../models/session-kinds';
import type { Demand } from '../services/access/policy';
import type { Authenticator, IdentifyOptions } from '../services/sessions/authenticator';
import { assertExpectedUser } from '../services/sessions/expected-user';
import type { Caller, LiveSessions } from '../services/sessions/live-sessions';
import type { Refresher } from '../services/sessions/refresher';
import type { Sessions } from '../services/sessions/sessions';
import type { CookieJar } from './cookie-jar';
import { distrustsCookies, isSocketRequest } from './cross-origin';
import { clientOf } from './read-client';
import { bearerToken, expectedUserOf, type RequestHead } from './read-tokens';

interface Uses {
  jar: CookieJar;
  authenticator: Authenticator;
  refresher: Refresher;
  sessions: Sessions;
  live: LiveSessions;
  clock: Clock;
  web: WebConfig;
}

type Demanded = Partial<Record<symbol, Demand[]>>;

/** Whether the error only says that nobody is signed in, as opposed to an outage. */
export const meansVisitor = (error: unknown): boolean =>
  error instanceof ApiError && (error.status === 401 || error.status === 403);

/** Tells who sent a request to a page, or to a route of the host application. */
export class Recogniser {
  /**
   * Names what the guards have asked of a request, which goes on holding for a socket or a stream.
   * It is kept on the request, because a WeakMap is slow to fill and to collect.
   */
  private readonly demands = Symbol('demands');

  constructor(private readonly uses: Uses) {}

  demandsOn(req: object): Demand[] {
    return (req as Demanded)[this.demands] ?? [];
  }

  noteDemand(req: object, demand: Demand): void {
    if (!demand.permissions && !demand.roles && !demand.exactRoles && !demand.condition) return;
    (req as Demanded)[this.demands] = [...this.demandsOn(req), demand];
  }

  /** The tokens that count. Another site's page cannot make a browser send a bearer token. */
  tokensOf(req: RequestHead): string[] {
    if (!distrustsCookies(req, this.uses.web)) return this.uses.jar.accessTokens(req);
    const bearer = bearerToken(req);
    if (!bearer) throw new ApiError('CROSS_SITE_REQUEST');
    return [bearer];
  }

  /** A shortcut for a remembered session. Undefined decides nothing. */
  recall(head: RequestHead): Caller | undefined {
    const { jar, authenticator, web } = this.uses;
    if (distrustsCookies(head, web)) return undefined;
    return authenticator.recall(jar.accessTokens(head), expectedUserOf(head));
  }

  async identify(req: RequestHead, options?: IdentifyOptions): Promise<Caller> {
    return this.uses.authenticator.identify(this.tokensOf(req), options, expectedUserOf(req));
  }

  /** For a request that may end or renew any session whose token it has, even an expired token. */
  async assertExpectedSessions(req: RequestHead, tokenInBody?: unknown): Promise<void> {
    const { jar, sessions, live, clock } = this.uses;
    const expected = expectedUserOf(req);
    if (!expected) return;
    const tokens = [...jar.accessTokens(req), ...jar.read(req, [REFRESH_COOKIE])];
    if (typeof tokenInBody === 'string') tokens.push(tokenInBody);
    const found = await live.read(await sessions.namedBy(tokens));
    for (const { caller, expiresAt } of found.values()) {
      if (expiresAt > clock.now()) assertExpectedUser(caller.user.id, expected);
    }
  }

  /** A form or a link cannot refresh and retry as a script can, so this renews the session in place. */
  async identifyOrRenew(
    req: IncomingMessage,
    res: unknown,
    options?: IdentifyOptions,
  ): Promise<Caller> {
    const { jar, refresher, web } = this.uses;
    try {
      return await this.identify(req, options);
    } catch (error) {
      const tokens = jar.read(req, [REFRESH_COOKIE]);
      const canRenew =
        tokens.length > 0 && isResponse(res) && !res.headersSent && !isSocketRequest(req);
      if (!canRenew || propertyOf(error, 'status') !== 401 || distrustsCookies(req, web)) {
        throw error;
      }
      await this.assertExpectedSessions(req);
      jar.setGrant(res, await refresher.refresh(tokens, clientOf(req, web)));
      return this.identify(req, options);
    }
  }
}

/** Socket libraries hand a middleware an empty object, a socket, or a stand-in for the response. */
export const isResponse = (res: unknown): res is ServerResponse =>
  typeof res === 'object' && res !== null && ('status' in res || 'appendHeader' in res);
