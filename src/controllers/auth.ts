import type { EmailOrUsernameLogin, LinkToken, MailRequest, PasswordReset } from '../dto/input';
import { toAuthProfile } from '../dto/output';
import { KINDS } from '../services/sessions/session-kinds';
import type { Parts } from '../wiring';
import type { Call } from './call';
import { send, sendMessage, unlessFromPage } from './reply';
import { SessionCookies } from './session-cookies';

export class AuthController {
  private readonly cookies: SessionCookies;

  constructor(private readonly parts: Parts) {
    this.cookies = new SessionCookies(parts);
  }

  login = async (call: Call<EmailOrUsernameLogin>): Promise<void> => {
    const field = call.input.email ? 'email' : 'username';
    const attempt = {
      field,
      login: call.input[field] ?? '',
      secret: call.input.password ?? '',
    } as const;
    const user = await this.parts.signIn.check(
      { ...attempt, against: 'passwordHash', isDiscreet: true },
      call.client,
    );
    const grant = await this.cookies.signIn(call, user, field);
    const token = unlessFromPage(call.req, this.parts.sessions.bearerTokenFor(grant));
    send(call.res, {
      success: true,
      message: 'Login successful',
      user: toAuthProfile(user),
      token,
    });
  };

  logout = async (call: Call<object>): Promise<void> => {
    await this.cookies.signOut(call, [KINDS.email.cookie, KINDS.username.cookie]);
    send(call.res, { success: true, message: 'Logout successful' });
  };

  profile = ({ res, agent }: Call): void => {
    send(res, { message: 'Logged in', user: toAuthProfile(agent.user) });
  };

  requestPassword = async ({ res, input, client, language }: Call<MailRequest>): Promise<void> => {
    await this.parts.recovery.requestLink('reset', input.email, client, language);
    sendMessage(res, 'If that account exists, a link to reset its password is on its way');
  };

  resetPassword = async ({ res, input, client }: Call<PasswordReset>): Promise<void> => {
    await this.parts.recovery.resetPassword(input.token, input.password, client);
    sendMessage(res, 'Password changed');
  };

  requestVerification = async ({
    res,
    input,
    client,
    language,
  }: Call<MailRequest>): Promise<void> => {
    await this.parts.recovery.requestLink('verify', input.email, client, language);
    sendMessage(res, 'If that account needs it, a link to verify its email is on its way');
  };

  verifyEmail = async ({ res, input, client }: Call<LinkToken>): Promise<void> => {
    await this.parts.recovery.verifyEmail(input.token, client);
    sendMessage(res, 'Email verified');
  };
}
