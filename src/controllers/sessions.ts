import type {
  AccessCheck,
  Confirmation,
  RefreshTokenInBody,
  Registration,
  WebLogin,
} from '../dto/input';
import { toDevice } from '../dto/output';
import { toUserDto } from '../dto/user-dto';
import type { CookieJar } from '../middleware/cookie-jar';
import { KINDS, REFRESH_COOKIE, REGISTRANT_COOKIE } from '../models/session-kinds';
import { demandOf } from '../services/access/policy';
import type { PolicyKeeper } from '../services/access/policy-keeper';
import type { Accounts } from '../services/accounts/accounts';
import { REGISTRANT_LIFETIME, type Recovery } from '../services/accounts/recovery';
import type { SelfService } from '../services/accounts/self-service';
import type { Sessions } from '../services/sessions/sessions';
import type { Confirmer } from '../services/sign-in/confirmer';
import type { PasswordCheck } from '../services/sign-in/password-check';
import type { Call } from './call';
import { sendMessage, sendPayload } from './reply';
import type { Enter, SessionCookies } from './session-cookies';

interface Uses {
  selfService: SelfService;
  recovery: Recovery;
  jar: CookieJar;
  passwords: PasswordCheck;
  cookies: SessionCookies;
  sessions: Sessions;
  accounts: Accounts;
  confirmer: Confirmer;
  policy: PolicyKeeper;
}

export class SessionsController {
  constructor(private readonly uses: Uses) {}

  register = async ({ res, input, actor }: Call<Registration>): Promise<void> => {
    const user = await this.uses.selfService.register(input, actor);
    const mark = await this.uses.recovery.markRegistrant(user);
    if (mark) {
      this.uses.jar.set(res, {
        name: REGISTRANT_COOKIE,
        value: mark,
        lifetime: REGISTRANT_LIFETIME,
      });
    }
    sendPayload(res, user.id);
  };

  login = async (call: Call<WebLogin>): Promise<void> => {
    const proof = await this.uses.passwords.checkWebLogin(call.input, call.client);
    await this.enter(call, proof);
  };

  enter: Enter = async (call, proof) => {
    await this.uses.cookies.signIn(call, proof, 'web');
    sendMessage(call.res, 'Logged in');
  };

  current = ({ res, caller }: Call): void => {
    sendPayload(res, toUserDto(caller.user));
  };

  logout = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    await this.uses.cookies.signOut(call, [KINDS.web.cookie, REFRESH_COOKIE]);
    sendMessage(call.res, 'Logged out');
  };

  refresh = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    await this.uses.cookies.refresh(call);
    sendMessage(call.res, 'Session refreshed');
  };

  confirm = async ({ res, input, agent }: Call<Confirmation>): Promise<void> => {
    await this.uses.confirmer.makeRecent(agent, input);
    sendMessage(res, 'Session confirmed');
  };

  list = async ({ res, agent }: Call): Promise<void> => {
    const sessions = await this.uses.sessions.listOf(await this.uses.accounts.get(agent.user.id));
    sendPayload(
      res,
      sessions.map((session) => toDevice(session, agent.sessionId)),
    );
  };

  endOne = async (call: Call): Promise<void> => {
    await this.uses.sessions.endOwn(call.agent, call.param);
    if (call.param === call.agent.sessionId) this.uses.cookies.forget(call);
    sendMessage(call.res, 'Session ended');
  };

  endOthers = async ({ res, agent }: Call): Promise<void> => {
    await this.uses.sessions.endOthers(agent);
    sendMessage(res, 'Other sessions ended');
  };

  check = ({ res, input, caller: { user, actor } }: Call<AccessCheck>): void => {
    this.uses.policy.current.assertMeets(user, demandOf(input));
    // A stored id or role can hold any text, and a header cannot.
    res.setHeader('X-User-Id', encodeURIComponent(user.id));
    // Its owner's role opens nothing for a narrowed key, behind a proxy either.
    if (!user.only) res.setHeader('X-User-Role', encodeURIComponent(user.role));
    if (actor) res.setHeader('X-Actor-Id', encodeURIComponent(actor.id));
    res.status(204).end();
  };
}
