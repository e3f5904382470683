import type { Call } from '../../controllers/call';
import { sendMessage, sendPayload } from '../../controllers/reply';
import { ALL_COOKIES, type SessionCookies } from '../../controllers/session-cookies';
import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import type { Cookies } from '../../middleware/cookies';
import { KINDS, REFRESH_COOKIE, RETURN_COOKIE } from '../../models/session-kinds';
import type { Authenticator } from '../../services/sessions/authenticator';
import type { LiveSessions } from '../../services/sessions/live-sessions';
import { parseRefreshToken } from '../../services/sessions/refresh-tokens';
import type { Refresher } from '../../services/sessions/refresher';
import { toShownImpersonation, type NewImpersonation } from './dto';
import type { Impersonations } from './impersonations';

interface Dependencies {
  impersonations: Impersonations;
  cookies: Cookies;
  sessionCookies: SessionCookies;
  liveSessions: LiveSessions;
  authenticator: Authenticator;
  refresher: Refresher;
  clock: Clock;
}

/**
 * Meanwhile the administrator's own token waits in a cookie that opens no route. So a retry never
 * runs as the administrator, and the impersonation's own tokens lead to nothing more.
 */
export class ImpersonationController {
  constructor(private readonly deps: Dependencies) {}

  start = async (call: Call<NewImpersonation>): Promise<void> => {
    const { impersonations, cookies, sessionCookies, authenticator, liveSessions, clock } =
      this.deps;
    const { req, res, caller } = call;
    const isOwn = (token: string): boolean =>
      (parseRefreshToken(token) ?? authenticator.claimsOf(token))?.sessionId === caller.sessionId;
    const others = cookies.read(req, ALL_COOKIES).filter((token) => !isOwn(token));
    const own = [
      ...cookies.read(req, [REFRESH_COOKIE, RETURN_COOKIE]),
      ...cookies.accessTokens(req),
    ];
    const ownEnd = (await liveSessions.readOne(caller.sessionId))?.expiresAt ?? 0;

    const issued = await impersonations.start(caller, call.param, call.input, others);
    const lifetime = Math.max(ownEnd, issued.session.expiresAt) - clock.now();
    cookies.set(res, { name: RETURN_COOKIE, value: own.find(isOwn) ?? '', lifetime });
    sessionCookies.forget(call, [...cookies.setTokens(res, issued), RETURN_COOKIE]);
    sendMessage(res, 'Impersonation started');
  };

  show = async ({ res, caller: { impersonator, sessionId } }: Call): Promise<void> => {
    const session = impersonator && (await this.deps.liveSessions.readOne(sessionId));
    sendPayload(res, session ? toShownImpersonation(impersonator, session.expiresAt) : null);
  };

  /** It needs no live session, since the way back outlasts the hour. */
  end = async (call: Call): Promise<void> => {
    const { impersonations, cookies, sessionCookies, authenticator } = this.deps;
    const { req, res, client } = call;
    const tokens = cookies.accessTokens(req);
    const hasEnded = await impersonations.endNamedBy(
      [...tokens, ...cookies.read(req, [REFRESH_COOKIE])],
      client,
    );
    const own = cookies.read(req, [RETURN_COOKIE]).at(-1);
    if (!own && !hasEnded) {
      await authenticator.identify(tokens, { evenToEnrol: true });
      throw new ApiError('NOT_IMPERSONATING');
    }
    try {
      sessionCookies.forget(call, own ? await this.restore(call, own) : []);
    } catch (error) {
      // After an outage, the way back may still be good.
      if (error instanceof ApiError && error.status === 401) sessionCookies.forget(call);
      throw error;
    }
    sendMessage(res, 'Impersonation ended');
  };

  /** Gives the names of the cookies that it set. */
  private async restore({ res, client }: Call, token: string): Promise<string[]> {
    const { cookies, refresher, authenticator, clock } = this.deps;
    if (parseRefreshToken(token)) {
      return cookies.setTokens(res, await refresher.refresh([token], client));
    }

    const { kind } = await authenticator.identify([token], { fromStore: true, evenToEnrol: true });
    const claims = authenticator.claimsOf(token);
    if (!claims || kind === 'key') throw new ApiError('UNAUTHORIZED');
    const name = KINDS[kind].cookie;
    cookies.set(res, { name, value: token, lifetime: claims.expiresAt - clock.now() });
    return [name];
  }
}
