import type { Config } from '../../config/config';
import type { NewUser, UserEdit } from '../../dto/input';
import { ApiError } from '../../errors';
import { SECRET_FIELDS } from '../../models/credential-kinds';
import type { Credentials } from '../../models/credentials';
import type { User } from '../../models/records';
import type { Client } from '../audit/audit-log';
import type { Caller } from '../sessions/caller';
import { assertMayChangeCredentials, assertNotImpersonating } from '../sessions/limits';
import type { Reauthentication } from '../sign-in/reauthentication';
import type { Throttle } from '../sign-in/throttle';
import { changesEmail, type AccountEdit, type Accounts, type PermissionChanges } from './accounts';
import type { EmailChanges } from './email-changes';

const changesSecrets = (user: User, edit: AccountEdit): boolean =>
  SECRET_FIELDS.some((field) => edit[field] !== undefined) || changesEmail(user, edit);

export const changesCredentials = (user: User, edit: AccountEdit): boolean =>
  changesSecrets(user, edit) || (edit.username !== undefined && edit.username !== user.username);

interface Dependencies {
  accounts: Accounts;
  reauthentication: Reauthentication;
  emailChanges: EmailChanges;

  throttle: Throttle;
  config: Config;
}

/** What people do to their own account. */
export class SelfService {
  constructor(private readonly deps: Dependencies) {}

  /** Every registration comes through here. */
  async register(input: NewUser, client: Client, credentials?: Credentials): Promise<User> {
    const { accounts, throttle, config } = this.deps;
    const { isOpen, perHour } = config.registration;
    if (!isOpen) throw new ApiError('REGISTRATION_CLOSED');
    const whenChecked = (): Promise<void> => throttle.countRegistration(client.address, perHour);
    return accounts.create(input, { client }, 'user.registered', {
      whenChecked,
      credentials,
      asksToVerify: config.requireVerifiedEmail,
    });
  }

  async update(
    caller: Caller,
    { current_password, ...edit }: UserEdit,
    permissionChanges?: PermissionChanges,
  ): Promise<void> {
    const { accounts, reauthentication, emailChanges, config } = this.deps;
    const user = await accounts.get(caller.user.id);
    if (changesCredentials(user, edit)) assertMayChangeCredentials(caller);
    // Another spelling of the same address asks for no password, but is still the owner's to choose.
    if (edit.email !== undefined && edit.email !== user.email) assertNotImpersonating(caller);
    if (changesSecrets(user, edit))
      await reauthentication.byPassword(caller, user, current_password);
    const { email, ...rest } = edit;
    // At once, an address that nobody has proved would bar its owner.
    const mustWait = config.requireVerifiedEmail && changesEmail(user, edit) && !edit.emailVerified;
    if (email && mustWait) await emailChanges.begin(caller, user, email, rest, permissionChanges);
    else await accounts.change(user, edit, caller, permissionChanges);
  }

  async delete(caller: Caller, currentPassword: string | undefined): Promise<void> {
    const { accounts, reauthentication } = this.deps;
    const user = await accounts.get(caller.user.id);
    await reauthentication.byPassword(caller, user, currentPassword);
    await accounts.delete(user, caller);
  }
}
