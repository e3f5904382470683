import type { DeclaredFields } from '../dto/declared-fields';
import type {
  AdminEdit,
  NewBan,
  Confirmation,
  EmailChange,
  NewUser,
  SecureRequest,
  UserEdit,
  UserSearch,
  UserView,
} from '../dto/input';
import { toAccount, toDevice, type Detail } from '../dto/output';
import { fromExtendedJson } from '../lib/extended-json';
import type { User } from '../models/records';
import type { PolicyKeeper } from '../services/access/policy-keeper';
import type { Accounts } from '../services/accounts/accounts';
import type { EmailChanges } from '../services/accounts/email-changes';
import type { Securing } from '../services/accounts/securing';
import type { SelfService } from '../services/accounts/self-service';
import type { UserAdmin } from '../services/accounts/user-admin';
import type { Agent } from '../services/sessions/sessions';
import type { Call } from './call';
import { sendMessage, sendPage, sendPayload } from './reply';
import type { SessionCookies } from './session-cookies';

interface Uses {
  accounts: Accounts;
  policy: PolicyKeeper;
  declared: DeclaredFields;
  selfService: SelfService;
  emailChanges: EmailChanges;
  securing: Securing;
  cookies: SessionCookies;
  userAdmin: UserAdmin;
  details: Detail[];
}

export class UsersController {
  constructor(private readonly uses: Uses) {}

  showMe = async ({ res, caller: { user } }: Call): Promise<void> => {
    // The caller's, since a narrowed one has fewer than its owner.
    const effectivePermissions = this.uses.policy.current.permissionsOf(user);
    sendPayload(res, {
      ...this.shown(await this.uses.accounts.get(user.id)),
      effectivePermissions,
    });
  };

  updateMe =
    (message: string) =>
    async ({ res, input, agent }: Call<UserEdit>): Promise<void> => {
      await this.uses.selfService.update(agent, input);
      sendMessage(res, message);
    };

  requestEmail = async ({ res, input, agent }: Call<EmailChange>): Promise<void> => {
    await this.uses.emailChanges.request(agent, input);
    sendMessage(res, 'A link is on its way to the new address');
  };

  cancelEmail = async ({ res, agent }: Call): Promise<void> => {
    await this.uses.emailChanges.cancel(agent);
    sendMessage(res, 'Change of email cancelled');
  };

  secureMe = async ({ res, input, agent }: Call<SecureRequest>): Promise<void> => {
    sendPayload(res, await this.uses.securing.secureOwn(agent, input));
  };

  deleteMe = async (call: Call<Confirmation>): Promise<void> => {
    await this.uses.selfService.delete(call.agent, call.input.current_password);
    this.uses.cookies.forget(call);
    sendMessage(call.res, 'User deleted');
  };

  search = async ({ res, input }: Call<UserSearch>): Promise<void> => {
    const page = await this.uses.userAdmin.search(input);
    sendPage(res, page, this.shown);
  };

  create = async ({ res, input, agent }: Call<NewUser>): Promise<void> => {
    sendPayload(res, (await this.uses.userAdmin.create(agent, input)).id);
  };

  show = async ({ res, param, input, agent }: Call<UserView>): Promise<void> => {
    const user = await this.uses.accounts.get(param);
    sendPayload(res, {
      ...this.shown(user),
      ...(input.details && { details: await this.detailsOf(user, agent) }),
    });
  };

  invite = async ({ res, param, agent }: Call): Promise<void> => {
    await this.uses.userAdmin.invite(agent, param);
    sendMessage(res, 'The invitation is on its way');
  };

  update = async ({ res, param, input, agent }: Call<AdminEdit>): Promise<void> => {
    await this.uses.userAdmin.update(agent, param, input);
    sendMessage(res, 'User updated');
  };

  delete = async ({ res, param, agent }: Call): Promise<void> => {
    await this.uses.userAdmin.delete(agent, param);
    sendMessage(res, 'User deleted');
  };

  ban = async ({ res, param, input, agent }: Call<NewBan>): Promise<void> => {
    await this.uses.userAdmin.ban(agent, param, input);
    sendMessage(res, 'User banned');
  };

  unban = async ({ res, param, agent }: Call): Promise<void> => {
    await this.uses.userAdmin.unban(agent, param);
    sendMessage(res, 'Ban lifted');
  };

  secure = async ({ res, param, agent }: Call): Promise<void> => {
    sendPayload(res, await this.uses.userAdmin.secure(agent, param));
  };

  clearFactors = async ({ res, param, agent }: Call): Promise<void> => {
    await this.uses.userAdmin.clearFactors(agent, param);
    sendMessage(res, 'Second factors cleared');
  };

  signOut = async ({ res, param, agent }: Call): Promise<void> => {
    await this.uses.userAdmin.signOutEverywhere(agent, param);
    sendMessage(res, 'User signed out everywhere');
  };

  private async detailsOf(user: User, agent: Agent): Promise<object> {
    const sessions = await this.uses.userAdmin.sessionsOf(agent, user);

    return {
      sessions: sessions.map((session) => toDevice(session, agent.sessionId)),
      ...Object.fromEntries(this.uses.details.map(({ name, of }) => [name, of(user)])),
    };
  }

  private readonly shown = (user: User): object => {
    const declared = this.uses.declared.stored.map(
      (name) => [name, fromExtendedJson(user.extra[name], String)] as const,
    );
    return { ...toAccount(user, this.uses.policy.current), ...Object.fromEntries(declared) };
  };
}
