import type { Call, FinishLogin } from '../../controllers/call';
import { send, sendMessage } from '../../controllers/reply';
import type { SessionCookies } from '../../controllers/session-cookies';
import type { RefreshTokenInBody, UserEdit } from '../../dto/input';
import { ApiError } from '../../errors';
import type { Cookies } from '../../middleware/cookies';
import { KINDS, REFRESH_COOKIE } from '../../models/session-kinds';
import type { PolicyCache } from '../../services/access/policy-cache';
import type { SelfService } from '../../services/accounts/self-service';
import { toTerminalUser, type PinLogin } from './dto';
import type { PinCheck } from './pin';

interface Dependencies {
  cookies: Cookies;

  sessionCookies: SessionCookies;
  policy: PolicyCache;
  pins: PinCheck;
  selfService: SelfService;
}

export class TerminalController {
  constructor(private readonly deps: Dependencies) {}

  login = async (call: Call<PinLogin>): Promise<void> => {
    const { name = '', pin = '', code } = call.input;
    const user = await this.deps.pins.check(name, pin, call.client);
    await this.finishLogin(call, { user, method: 'pin', code });
  };

  finishLogin: FinishLogin = async (call, proof) => {
    await this.deps.sessionCookies.signIn(call, proof, 'terminal');
    send(call.res, {
      message: 'Login successful',
      ...toTerminalUser(proof.user, this.deps.policy.current),
    });
  };

  change = async ({ res, input, caller }: Call<UserEdit>): Promise<void> => {
    await this.deps.selfService.update(caller, input);
    sendMessage(res, 'PIN changed');
  };

  refresh = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    const { access } = await this.deps.sessionCookies.refresh(call);
    const accessToken = this.deps.cookies.forBody(call.req, access.value);
    send(call.res, { message: 'Access token refreshed successfully', accessToken });
  };

  logout = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    const ended = await this.deps.sessionCookies.signOut(call, [
      KINDS.terminal.cookie,
      REFRESH_COOKIE,
    ]);
    if (!ended) throw new ApiError('UNAUTHORIZED');
    send(call.res, { message: 'Logout successful' });
  };
}
