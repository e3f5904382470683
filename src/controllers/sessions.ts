import type { AccessCheck, EmailLogin, RefreshTokenInBody, Registration } from '../dto/input';
import { toDevice } from '../dto/output';
import { toUserDto } from '../dto/user-dto';
import { KINDS, REFRESH_COOKIE } from '../models/session-kinds';
import { demandOf } from '../services/access/policy';
import type { PolicyKeeper } from '../services/access/policy-keeper';
import type { Accounts } from '../services/accounts/accounts';
import type { SelfService } from '../services/accounts/self-service';
import type { Sessions } from '../services/sessions/sessions';
import { byEmail, type PasswordCheck } from '../services/sign-in/password-check';
import type { Call } from './call';
import { sendMessage, sendPayload } from './reply';
import type { SessionCookies } from './session-cookies';

interface Uses {
  selfService: SelfService;
  passwords: PasswordCheck;
  cookies: SessionCookies;
  sessions: Sessions;
  accounts: Accounts;
  policy: PolicyKeeper;
}

export class SessionsController {
  constructor(private readonly uses: Uses) {}

  register = async ({ res, input, client, language }: Call<Registration>): Promise<void> => {
    const user = await this.uses.selfService.register(input, client, language);
    sendPayload(res, user.id);
  };

  login = async (call: Call<EmailLogin>): Promise<void> => {
    const user = await this.uses.passwords.check(byEmail(call.input), call.client);
    await this.uses.cookies.signIn(call, user, 'web');
    sendMessage(call.res, 'Logged in');
  };

  current = ({ res, agent }: Call): void => {
    sendPayload(res, toUserDto(agent.user));
  };

  logout = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    await this.uses.cookies.signOut(call, [KINDS.web.cookie, REFRESH_COOKIE]);
    sendMessage(call.res, 'Logged out');
  };

  refresh = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    await this.uses.cookies.refresh(call);
    sendMessage(call.res, 'Session refreshed');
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
    await this.uses.sessions.endAllOf(agent.user, agent, agent.sessionId);
    sendMessage(res, 'Other sessions ended');
  };

  check = ({ res, input, agent }: Call<AccessCheck>): void => {
    this.uses.policy.current.assertMeets(agent.user, demandOf(input));
    // A stored id or role can hold any text, and a header cannot.
    res.setHeader('X-User-Id', encodeURIComponent(agent.user.id));
    res.setHeader('X-User-Role', encodeURIComponent(agent.user.role));
    res.status(204).end();
  };
}
