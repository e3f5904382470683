import type { DeclaredFields } from '../dto/declared-fields';
import type {
  AccountDeletion,
  AdminEdit,
  EmailChange,
  NewBan,
  NewUser,
  SecureRequest,
  UserEdit,
  UserSearch,
  UserView,
} from '../dto/input';
import { toAccount, toApiKey, toDevice, toNamedCredential } from '../dto/output';
import type { User } from '../models/records';
import type { PolicyCache } from '../services/access/policy-cache';
import type { Accounts } from '../services/accounts/accounts';
import type { EmailChanges } from '../services/accounts/email-changes';
import type { Securing } from '../services/accounts/securing';
import type { SelfService } from '../services/accounts/self-service';
import { personalKeysOf } from '../services/accounts/stored-keys';
import type { UserAdmin } from '../services/accounts/user-admin';
import type { Caller } from '../services/sessions/caller';
import type { Call } from './call';
import { sendMessage, sendPage, sendPayload } from './reply';
import type { SessionCookies } from './session-cookies';

interface Dependencies {
  accounts: Accounts;
  policy: PolicyCache;
  declared: DeclaredFields;
  selfService: SelfService;
  emailChanges: EmailChanges;
  securing: Securing;
  sessionCookies: SessionCookies;
  userAdmin: UserAdmin;
}

export class UsersController {
  constructor(private readonly deps: Dependencies) {}

  showMe = async ({ res, caller: { user } }: Call): Promise<void> => {
    // The caller's, since a narrowed one has fewer than its owner.
    const effectivePermissions = this.deps.policy.current.permissionsOf(user);
    sendPayload(res, {
      ...this.shown(await this.deps.accounts.get(user.id)),
      effectivePermissions,
    });
  };

  updateMe =
    (message: string) =>
    async ({ res, input, caller }: Call<UserEdit>): Promise<void> => {
      await this.deps.selfService.update(caller, input);
      sendMessage(res, message);
    };

  requestEmail = async ({ res, input, caller }: Call<EmailChange>): Promise<void> => {
    await this.deps.emailChanges.request(caller, input);
    sendMessage(res, 'A link is on its way to the new address');
  };

  cancelEmail = async ({ res, caller }: Call): Promise<void> => {
    await this.deps.emailChanges.cancel(caller);
    sendMessage(res, 'Change of email cancelled');
  };

  secureMe = async ({ res, input, caller }: Call<SecureRequest>): Promise<void> => {
    sendPayload(res, await this.deps.securing.secureOwn(caller, input));
  };

  deleteMe = async (call: Call<AccountDeletion>): Promise<void> => {
    await this.deps.selfService.delete(call.caller, call.input);
    this.deps.sessionCookies.forget(call);
    sendMessage(call.res, 'User deleted');
  };

  search = async ({ res, input }: Call<UserSearch>): Promise<void> => {
    const page = await this.deps.userAdmin.search(input);
    sendPage(res, page, this.shown);
  };

  create = async ({ res, input, caller }: Call<NewUser>): Promise<void> => {
    sendPayload(res, (await this.deps.userAdmin.create(caller, input)).id);
  };

  show = async ({ res, param, input, caller }: Call<UserView>): Promise<void> => {
    const user = await this.deps.accounts.get(param);
    sendPayload(res, {
      ...this.shown(user),
      ...(input.details && { details: await this.detailsOf(user, caller) }),
    });
  };

  invite = async ({ res, param, caller }: Call): Promise<void> => {
    await this.deps.userAdmin.invite(caller, param);
    sendMessage(res, 'The invitation is on its way');
  };

  update = async ({ res, param, input, caller }: Call<AdminEdit>): Promise<void> => {
    await this.deps.userAdmin.update(caller, param, input);
    sendMessage(res, 'User updated');
  };

  delete = async ({ res, param, caller }: Call): Promise<void> => {
    await this.deps.userAdmin.delete(caller, param);
    sendMessage(res, 'User deleted');
  };

  ban = async ({ res, param, input, caller }: Call<NewBan>): Promise<void> => {
    await this.deps.userAdmin.ban(caller, param, input);
    sendMessage(res, 'User banned');
  };

  unban = async ({ res, param, caller }: Call): Promise<void> => {
    await this.deps.userAdmin.unban(caller, param);
    sendMessage(res, 'Ban lifted');
  };

  secure = async ({ res, param, caller }: Call): Promise<void> => {
    sendPayload(res, await this.deps.userAdmin.secure(caller, param));
  };

  clearFactors = async ({ res, param, caller }: Call): Promise<void> => {
    await this.deps.userAdmin.clearFactors(caller, param);
    sendMessage(res, 'Second factors cleared');
  };

  signOut = async ({ res, param, caller }: Call): Promise<void> => {
    await this.deps.userAdmin.signOutEverywhere(caller, param);
    sendMessage(res, 'User signed out everywhere');
  };

  private async detailsOf(user: User, caller: Caller): Promise<object> {
    const sessions = await this.deps.userAdmin.sessionsOf(caller, user);
    const { passkeys = [] } = user.credentials;

    return {
      sessions: sessions.map((session) => toDevice(session, caller.sessionId)),
      passkeys: passkeys.map(toNamedCredential),
      keys: personalKeysOf(user).map(toApiKey),
    };
  }

  private readonly shown = (user: User): object => {
    const { policy, declared } = this.deps;
    return { ...toAccount(user, policy.current), ...declared.valuesIn(user.extra, String) };
  };
}
