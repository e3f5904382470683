import type { DeclaredFields } from '../dto/declared-fields';
import type {
  AccessCheck,
  Confirmation,
  RefreshTokenInBody,
  Registration,
  WebLogin,
} from '../dto/input';
import { toDevice } from '../dto/output';
import { toUserDto } from '../dto/user-dto';
import { tidy } from '../lib/text';
import type { Cookies } from '../middleware/cookies';
import { KINDS, REFRESH_COOKIE, REGISTRANT_COOKIE } from '../models/session-kinds';
import { demandOf } from '../services/access/policy';
import type { PolicyCache } from '../services/access/policy-cache';
import type { Accounts } from '../services/accounts/accounts';
import { REGISTRANT_LIFETIME, type Recovery } from '../services/accounts/recovery';
import type { SelfService } from '../services/accounts/self-service';
import type { Sessions } from '../services/sessions/sessions';
import type { PasswordCheck } from '../services/sign-in/password-check';
import type { Reauthentication } from '../services/sign-in/reauthentication';
import type { Call, FinishLogin } from './call';
import { sendMessage, sendPayload } from './reply';
import type { SessionCookies } from './session-cookies';

interface Dependencies {
  selfService: SelfService;
  recovery: Recovery;
  declared: DeclaredFields;
  cookies: Cookies;
  passwords: PasswordCheck;
  sessionCookies: SessionCookies;
  sessions: Sessions;
  accounts: Accounts;
  reauthentication: Reauthentication;
  policy: PolicyCache;
}

export class SessionsController {
  constructor(private readonly deps: Dependencies) {}

  register = async ({ res, input, client }: Call<Registration>): Promise<void> => {
    const { invitation, ...fields } = input;
    // A host's own field of that name stays the host's.
    const isHosts = this.deps.declared.asked.some(({ name }) => name === 'invitation');
    const token = (typeof invitation === 'string' && tidy(invitation)) || undefined;
    const user = await this.deps.selfService.register(isHosts ? input : fields, client, { token });
    // Where nobody may sign in before verifying, this cookie tells later who registered.
    const value = await this.deps.recovery.markRegistrant(user);
    if (value) {
      this.deps.cookies.set(res, { name: REGISTRANT_COOKIE, value, lifetime: REGISTRANT_LIFETIME });
    }
    sendPayload(res, user.id);
  };

  login = async (call: Call<WebLogin>): Promise<void> => {
    const { input, client } = call;
    const { passwords } = this.deps;
    const login = await passwords.loginOf(input);
    const user = await passwords.check(login, input.password, client);
    await this.finishLogin(call, { user, method: 'password', code: input.code });
  };

  finishLogin: FinishLogin = async (call, proof) => {
    await this.deps.sessionCookies.signIn(call, proof, 'web');
    sendMessage(call.res, 'Logged in');
  };

  current = ({ res, caller }: Call): void => {
    sendPayload(res, toUserDto(caller.user));
  };

  logout = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    await this.deps.sessionCookies.signOut(call, [KINDS.web.cookie, REFRESH_COOKIE]);
    sendMessage(call.res, 'Logged out');
  };

  refresh = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    await this.deps.sessionCookies.refresh(call);
    sendMessage(call.res, 'Session refreshed');
  };

  confirm = async ({ res, input, caller }: Call<Confirmation>): Promise<void> => {
    await this.deps.reauthentication.makeRecent(caller, input);
    sendMessage(res, 'Session confirmed');
  };

  list = async ({ res, caller }: Call): Promise<void> => {
    const sessions = await this.deps.sessions.listOf(await this.deps.accounts.get(caller.user.id));
    sendPayload(
      res,
      sessions.map((session) => toDevice(session, caller.sessionId)),
    );
  };

  endOne = async (call: Call): Promise<void> => {
    await this.deps.sessions.endOwn(call.caller, call.param);
    if (call.param === call.caller.sessionId) this.deps.sessionCookies.forget(call);
    sendMessage(call.res, 'Session ended');
  };

  endOthers = async ({ res, caller }: Call): Promise<void> => {
    await this.deps.sessions.endOthers(caller);
    sendMessage(res, 'Other sessions ended');
  };

  check = ({ res, input, caller: { user, impersonator } }: Call<AccessCheck>): void => {
    this.deps.policy.current.assertMeets(user, demandOf(input));
    // A stored id or role can hold any text, and a header cannot.
    res.setHeader('X-User-Id', encodeURIComponent(user.id));
    // Its owner's role opens nothing for a narrowed key, behind a proxy either.
    if (!user.only) res.setHeader('X-User-Role', encodeURIComponent(user.role));
    if (impersonator) res.setHeader('X-Actor-Id', encodeURIComponent(impersonator.id));
    res.status(204).end();
  };
}
