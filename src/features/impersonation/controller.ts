import type { Call } from '../../controllers/call';
import { sendMessage, sendPayload } from '../../controllers/reply';
import { ALL_COOKIES, type SessionCookies } from '../../controllers/session-cookies';
import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import type { CookieJar } from '../../middleware/cookie-jar';
import { KINDS, REFRESH_COOKIE, RETURN_COOKIE } from '../../models/session-kinds';
import type { Authenticator } from '../../services/sessions/authenticator';
import type { LiveSessions } from '../../services/sessions/live-sessions';
import { parseRefreshToken } from '../../services/sessions/refresh-tokens';
import type { Refresher } from '../../services/sessions/refresher';
import { toShownImpersonation, type NewImpersonation } from './dto';
import { errors } from './errors';
import type { Impersonations } from './impersonations';

interface Uses {
  impersonations: Impersonations;
  jar: CookieJar;
  cookies: SessionCookies;
  live: LiveSessions;
  authenticator: Authenticator;
  refresher: Refresher;
  clock: Clock;
}

/**
 * Meanwhile the administrator's own token waits in a cookie that opens no route. So a retry never
 * runs as the administrator, and the impersonation's own tokens lead to nothing more.
 */
export class ImpersonationController {
  constructor(private readonly uses: Uses) {}

  start = async (call: Call<NewImpersonation>): Promise<void> => {
    const { impersonations, jar, cookies, authenticator, live, clock } = this.uses;
    const { req, res, agent } = call;
    const isOwn = (token: string): boolean =>
      (parseRefreshToken(token) ?? authenticator.claimsOf(token))?.sessionId === agent.sessionId;
    const others = jar.read(req, ALL_COOKIES).filter((token) => !isOwn(token));
    const own = [...jar.read(req, [REFRESH_COOKIE, RETURN_COOKIE]), ...jar.accessTokens(req)];
    const ownEnd = (await live.readOne(agent.sessionId))?.expiresAt ?? 0;

    const grant = await impersonations.start(agent, call.param, call.input, others);
    const lifetime = Math.max(ownEnd, grant.session.expiresAt) - clock.now();
    jar.set(res, { name: RETURN_COOKIE, value: own.find(isOwn) ?? '', lifetime });
    cookies.forget(call, [...jar.setGrant(res, grant), RETURN_COOKIE]);
    sendMessage(res, 'Impersonation started');
  };

  show = async ({ res, caller: { actor, sessionId } }: Call): Promise<void> => {
    const session = actor && (await this.uses.live.readOne(sessionId));
    sendPayload(res, session ? toShownImpersonation(actor, session.expiresAt) : null);
  };

  /** It needs no live session, since the way back outlasts the hour. */
  end = async (call: Call): Promise<void> => {
    const { impersonations, jar, cookies, authenticator } = this.uses;
    const { req, res, client } = call;
    const tokens = jar.accessTokens(req);
    const hasEnded = await impersonations.endNamedBy(
      [...tokens, ...jar.read(req, [REFRESH_COOKIE])],
      client,
    );
    const own = jar.read(req, [RETURN_COOKIE]).at(-1);
    if (!own && !hasEnded) {
      await authenticator.identify(tokens, { evenToEnrol: true });
      throw new ApiError(errors.NOT_IMPERSONATING);
    }
    try {
      cookies.forget(call, own ? await this.restore(call, own) : []);
    } catch (error) {
      // After an outage, the way back may still be good.
      if (error instanceof ApiError && error.status === 401) cookies.forget(call);
      throw error;
    }
    sendMessage(res, 'Impersonation ended');
  };

  /** Gives the names of the cookies that it set. */
  private async restore({ res, client }: Call, token: string): Promise<string[]> {
    const { jar, refresher, authenticator, clock } = this.uses;
    if (parseRefreshToken(token)) {
      return jar.setGrant(res, await refresher.refresh([token], client));
    }

    const { kind } = await authenticator.identify([token], { fromStore: true, evenToEnrol: true });
    const claims = authenticator.claimsOf(token);
    if (!claims || kind === 'key') throw new ApiError('UNAUTHORIZED');
    const name = KINDS[kind].cookie;
    jar.set(res, { name, value: token, lifetime: claims.expiresAt - clock.now() });
    return [name];
  }
}
