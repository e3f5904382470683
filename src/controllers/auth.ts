import type { EmailOrUsernameLogin, LinkToken, MailRequest, PasswordReset } from '../dto/input';
import { toAuthProfile } from '../dto/output';
import { KINDS } from '../models/session-kinds';
import type { Recovery } from '../services/accounts/recovery';
import type { Sessions } from '../services/sessions/sessions';
import type { PasswordCheck } from '../services/sign-in/password-check';
import type { Call } from './call';
import { send, sendMessage, unlessFromPage } from './reply';
import type { SessionCookies } from './session-cookies';

interface Uses {
  passwords: PasswordCheck;
  cookies: SessionCookies;
  sessions: Sessions;
  recovery: Recovery;
}

export class AuthController {
  constructor(private readonly uses: Uses) {}

  login = async (call: Call<EmailOrUsernameLogin>): Promise<void> => {
    const field = call.input.email ? 'email' : 'username';
    const attempt = {
      field,
      login: call.input[field] ?? '',
      secret: call.input.password ?? '',
    } as const;
    const user = await this.uses.passwords.check(
      { ...attempt, against: 'passwordHash', isDiscreet: true },
      call.client,
    );
    const grant = await this.uses.cookies.signIn(call, user, field);
    const token = unlessFromPage(call.req, this.uses.sessions.bearerTokenFor(grant));
    send(call.res, {
      success: true,
      message: 'Login successful',
      user: toAuthProfile(user),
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

  resetPassword = async ({ res, input, client }: Call<PasswordReset>): Promise<void> => {
    await this.uses.recovery.resetPassword(input.token, input.password, client);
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

  verifyEmail = async ({ res, input, client }: Call<LinkToken>): Promise<void> => {
    await this.uses.recovery.verifyEmail(input.token, client);
    sendMessage(res, 'Email verified');
  };
}
