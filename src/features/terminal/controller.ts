import type { Call } from '../../controllers/call';
import { send, sendMessage } from '../../controllers/reply';
import type { Enter, SessionCookies } from '../../controllers/session-cookies';
import type { RefreshTokenInBody, UserEdit } from '../../dto/input';
import { ApiError } from '../../errors';
import type { CookieJar } from '../../middleware/cookie-jar';
import { KINDS, REFRESH_COOKIE } from '../../models/session-kinds';
import type { PolicyKeeper } from '../../services/access/policy-keeper';
import type { SelfService } from '../../services/accounts/self-service';
import type { OtherSecret, PasswordCheck } from '../../services/sign-in/password-check';
import type { PinLogin } from './dto';
import { toTerminalUser } from './dto';

interface Uses {
  jar: CookieJar;
  passwords: PasswordCheck;
  cookies: SessionCookies;
  policy: PolicyKeeper;
  pin: OtherSecret;
  selfService: SelfService;
}

export class TerminalController {
  constructor(private readonly uses: Uses) {}

  login = async (call: Call<PinLogin>): Promise<void> => {
    const { name: login = '', pin: secret = '', code } = call.input;
    const attempt = {
      field: 'username',
      login,
      secret,
      code,
      other: this.uses.pin,
      isDiscreet: true,
    } as const;
    await this.enter(call, await this.uses.passwords.check(attempt, call.client));
  };

  enter: Enter = async (call, proof) => {
    await this.uses.cookies.signIn(call, proof, 'terminal');
    send(call.res, {
      message: 'Login successful',
      ...toTerminalUser(proof.user, this.uses.policy.current),
    });
  };

  change = async ({ res, input, agent }: Call<UserEdit>): Promise<void> => {
    await this.uses.selfService.update(agent, input);
    sendMessage(res, 'PIN changed');
  };

  refresh = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    const { access } = await this.uses.cookies.refresh(call);
    const accessToken = this.uses.jar.forBody(call.req, access.value);
    send(call.res, { message: 'Access token refreshed successfully', accessToken });
  };

  logout = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    const ended = await this.uses.cookies.signOut(call, [KINDS.terminal.cookie, REFRESH_COOKIE]);
    if (!ended) throw new ApiError('UNAUTHORIZED');
    send(call.res, { message: 'Logout successful' });
  };
}
