import type {
  EmailOrUsernameLogin,
  EmailVerification,
  MailRequest,
  PasswordReset,
} from '../dto/input';
import { toAuthProfile } from '../dto/output';
import type { CookieJar } from '../middleware/cookie-jar';
import type { RequestHead } from '../middleware/read-tokens';
import { KINDS, REFRESH_COOKIE, REGISTRANT_COOKIE } from '../models/session-kinds';
import type { Recovery, Shown } from '../services/accounts/recovery';
import type { Sessions } from '../services/sessions/sessions';
import type { PasswordCheck } from '../services/sign-in/password-check';
import type { Call } from './call';
import { send, sendMessage } from './reply';
import type { Enter, SessionCookies } from './session-cookies';

export const shownBy = (req: RequestHead, jar: CookieJar): Shown => ({
  sessionTokens: [...jar.accessTokens(req), ...jar.read(req, [REFRESH_COOKIE])],
  registrantMarks: jar.read(req, [REGISTRANT_COOKIE]),
});

interface Uses {
  jar: CookieJar;
  passwords: PasswordCheck;
  cookies: SessionCookies;
  sessions: Sessions;
  recovery: Recovery;
}

export class AuthController {
  constructor(private readonly uses: Uses) {}

  login = async (call: Call<EmailOrUsernameLogin>): Promise<void> => {
    const field = call.input.email ? 'email' : 'username';
    const { [field]: login = '', password: secret = '', code } = call.input;
    const attempt = {
      field,
      login,
      secret,
      code,

      isDiscreet: true,
    } as const;
    await this.enterBy(field)(call, await this.uses.passwords.check(attempt, call.client));
  };

  enterBy =
    (kind: 'email' | 'username'): Enter =>
    async (call, proof) => {
      const { cookies, jar, sessions } = this.uses;
      const grant = await cookies.signIn(call, proof, kind);
      const token = jar.forBody(call.req, sessions.bearerTokenFor(grant));
      send(call.res, {
        success: true,
        message: 'Login successful',
        user: toAuthProfile(proof.user),
        token,
      });
    };

  logout = async (call: Call<object>): Promise<void> => {
    await this.uses.cookies.signOut(call, [KINDS.email.cookie, KINDS.username.cookie]);
    send(call.res, { success: true, message: 'Logout successful' });
  };

  profile = ({ res, agent }: Call): void => {
    send(res, { message: 'Logged in', user: toAuthProfile(agent.user) });
  };

  requestPassword = async ({ res, input, client, language }: Call<MailRequest>): Promise<void> => {
    await this.uses.recovery.requestLink('reset', input.email, client, language);
    sendMessage(res, 'If that account exists, a link to reset its password is on its way');
  };

  resetPassword = async ({ res, input, actor }: Call<PasswordReset>): Promise<void> => {
    await this.uses.recovery.resetPassword(input.token, input.password, actor);
    sendMessage(res, 'Password changed');
  };

  requestVerification = async ({
    res,
    input,
    client,
    language,
  }: Call<MailRequest>): Promise<void> => {
    await this.uses.recovery.requestLink('verify', input.email, client, language);
    sendMessage(res, 'If that account needs it, a link to verify its email is on its way');
  };

  verifyEmail = async ({ req, res, input, actor }: Call<EmailVerification>): Promise<void> => {
    const { jar, recovery } = this.uses;
    await recovery.verifyEmail(input, shownBy(req, jar), actor);
    sendMessage(res, 'Email verified');
  };
}
