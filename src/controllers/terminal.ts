import type { PinLogin, RefreshTokenInBody } from '../dto/input';
import { toTerminalUser } from '../dto/output';
import { ApiError } from '../errors';
import { KINDS, REFRESH_COOKIE } from '../models/session-kinds';
import type { PolicyKeeper } from '../services/access/policy-keeper';
import type { PasswordCheck } from '../services/sign-in/password-check';
import type { Call } from './call';
import { send, unlessFromPage } from './reply';
import type { SessionCookies } from './session-cookies';

interface Uses {
  passwords: PasswordCheck;
  cookies: SessionCookies;
  policy: PolicyKeeper;
}

export class TerminalController {
  constructor(private readonly uses: Uses) {}

  login = async (call: Call<PinLogin>): Promise<void> => {
    const attempt = {
      field: 'username',
      login: call.input.name ?? '',
      secret: call.input.pin ?? '',
    } as const;
    const user = await this.uses.passwords.check(
      { ...attempt, against: 'pinHash', isDiscreet: true },
      call.client,
    );
    await this.uses.cookies.signIn(call, user, 'terminal');
    send(call.res, {
      message: 'Login successful',
      ...toTerminalUser(user, this.uses.policy.current),
    });
  };

  refresh = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    const { access } = await this.uses.cookies.refresh(call);
    const accessToken = unlessFromPage(call.req, access.value);
    send(call.res, { message: 'Access token refreshed successfully', accessToken });
  };

  logout = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    const ended = await this.uses.cookies.signOut(call, [KINDS.terminal.cookie, REFRESH_COOKIE]);
    if (!ended) throw new ApiError('UNAUTHORIZED');
    send(call.res, { message: 'Logout successful' });
  };
}
