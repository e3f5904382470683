import type { AccessCheck, EmailLogin, RefreshTokenInBody, Registration } from '../dto/input';
import { toDevice } from '../dto/output';
import { toUserDto } from '../dto/user-dto';
import { assertMeets, demandOf } from '../middleware/guards';
import { KINDS, REFRESH_COOKIE } from '../services/sessions/session-kinds';
import type { Parts } from '../wiring';
import type { Call } from './call';
import { sendMessage, sendPayload } from './reply';
import { SessionCookies } from './session-cookies';

export class SessionsController {
  private readonly cookies: SessionCookies;

  constructor(private readonly parts: Parts) {
    this.cookies = new SessionCookies(parts);
  }

  register = async ({ res, input, client, language }: Call<Registration>): Promise<void> => {
    const user = await this.parts.selfService.register(input, client, language);
    sendPayload(res, user.id);
  };

  login = async (call: Call<EmailLogin>): Promise<void> => {
    const user = await this.parts.signIn.withEmail(
      call.input.email,
      call.input.password,
      call.client,
    );
    await this.cookies.signIn(call, user, 'web');
    sendMessage(call.res, 'Logged in');
  };

  current = ({ res, agent }: Call): void => {
    sendPayload(res, toUserDto(agent.user));
  };

  logout = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    await this.cookies.signOut(call, [KINDS.web.cookie, REFRESH_COOKIE]);
    sendMessage(call.res, 'Logged out');
  };

  refresh = async (call: Call<RefreshTokenInBody>): Promise<void> => {
    await this.cookies.refresh(call);
    sendMessage(call.res, 'Session refreshed');
  };

  list = async ({ res, agent }: Call): Promise<void> => {
    const sessions = await this.parts.sessions.listOf(await this.parts.accounts.get(agent.user.id));
    sendPayload(
      res,
      sessions.map((session) => toDevice(session, agent.sessionId)),
    );
  };

  endOne = async (call: Call): Promise<void> => {
    await this.parts.sessions.endOwn(call.agent, call.param);
    if (call.param === call.agent.sessionId) this.cookies.forget(call);
    sendMessage(call.res, 'Session ended');
  };

  endOthers = async ({ res, agent }: Call): Promise<void> => {
    await this.parts.sessions.endAllOf(agent.user, agent, agent.sessionId);
    sendMessage(res, 'Other sessions ended');
  };

  check = ({ res, input, agent }: Call<AccessCheck>): void => {
    assertMeets(this.parts, agent, demandOf(input));
    res.setHeader('X-User-Id', agent.user.id);
    // A stored role can hold any text, and a header cannot.
    res.setHeader('X-User-Role', encodeURIComponent(agent.user.role));
    res.status(204).end();
  };
}
