import type { PinLogin, RefreshTokenInBody } from '../dto/input';
import { toTerminalUser } from '../dto/output';
import { ApiError } from '../errors';
import { KINDS, REFRESH_COOKIE } from '../services/sessions/session-kinds';
import type { Parts } from '../wiring';
import type { Call } from './call';
import { send, unlessFromPage } from './reply';
import { SessionCookies } from './session-cookies';

export class TerminalController {
  private readonly cookies: SessionCookies;

  constructor(private readonly parts: Parts) {
    this.cookies = new SessionCookies(parts);
  }

  login = async (call: Call<PinLogin>): Promise<void> => {
    const attempt = {
      field: 'username',
      login: call.input.name ?? '',
      secret: call.input.pin ?? '',
    } as const;
    const user = await this.parts.signIn.check(
      { ...attempt, against: 'pinHash', isDiscreet: true },
      call.client,
    );
    await this.cookies.signIn(call, user, 'terminal');
    send(call.res, {
      message: 'Login successful',
      ...toTerminalUser(user, this.parts.policy.current),
    });
  };

  refresh = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    const { access } = await this.cookies.refresh(call);
    const accessToken = unlessFromPage(call.req, access.value);
    send(call.res, { message: 'Access token refreshed successfully', accessToken });
  };

  logout = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    const ended = await this.cookies.signOut(call, [KINDS.terminal.cookie, REFRESH_COOKIE]);
    if (!ended) throw new ApiError('UNAUTHORIZED');
    send(call.res, { message: 'Logout successful' });
  };
}
