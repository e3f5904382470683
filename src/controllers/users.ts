import type { Confirmation, NewUser, UserEdit, UserSearch } from '../dto/input';
import { toAccount } from '../dto/output';
import type { Parts } from '../wiring';
import type { Call } from './call';
import { sendMessage, sendPage, sendPayload } from './reply';
import { SessionCookies } from './session-cookies';

export class UsersController {
  private readonly cookies: SessionCookies;

  constructor(private readonly parts: Parts) {
    this.cookies = new SessionCookies(parts);
  }

  showMe = async ({ res, agent }: Call): Promise<void> => {
    sendPayload(
      res,
      toAccount(await this.parts.accounts.get(agent.user.id), this.parts.policy.current),
    );
  };

  updateMe =
    (message: string) =>
    async ({ res, input, agent, language }: Call<UserEdit>): Promise<void> => {
      await this.parts.selfService.update(agent, input, language);
      sendMessage(res, message);
    };

  deleteMe = async (call: Call<Confirmation>): Promise<void> => {
    await this.parts.selfService.delete(call.agent, call.input.current_password);
    this.cookies.forget(call);
    sendMessage(call.res, 'User deleted');
  };

  search = async ({ res, input }: Call<UserSearch>): Promise<void> => {
    const page = await this.parts.userAdmin.search(input);
    sendPage(res, page, (user) => toAccount(user, this.parts.policy.current));
  };

  create = async ({ res, input, agent }: Call<NewUser>): Promise<void> => {
    sendPayload(res, (await this.parts.userAdmin.create(agent, input)).id);
  };

  show = async ({ res, param }: Call): Promise<void> => {
    sendPayload(res, toAccount(await this.parts.accounts.get(param), this.parts.policy.current));
  };

  update = async ({ res, param, input, agent, language }: Call<UserEdit>): Promise<void> => {
    await this.parts.userAdmin.update(agent, param, input, language);
    sendMessage(res, 'User updated');
  };

  delete = async ({ res, param, agent }: Call): Promise<void> => {
    await this.parts.userAdmin.delete(agent, param);
    sendMessage(res, 'User deleted');
  };

  signOut = async ({ res, param, agent }: Call): Promise<void> => {
    await this.parts.userAdmin.signOutEverywhere(agent, param);
    sendMessage(res, 'User signed out everywhere');
  };
}
