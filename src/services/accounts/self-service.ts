import type { Config } from '../../config/config';
import type { NewUser, UserEdit } from '../../dto/input';
import { ApiError } from '../../errors';
import { SECRET_FIELDS } from '../../models/credential-kinds';
import type { Credentials } from '../../models/credentials';
import type { User } from '../../models/records';
import type { Actor } from '../audit/audit-log';
import { assertMayChangeCredentials, assertNoActor } from '../sessions/limits';
import type { Agent } from '../sessions/sessions';
import type { Confirmer } from '../sign-in/confirmer';
import type { Throttle } from '../sign-in/throttle';
import { changesEmail, type PermissionChanges, type AccountEdit, type Accounts } from './accounts';
import type { EmailChanges } from './email-changes';

const changesSecrets = (user: User, edit: AccountEdit): boolean =>
  SECRET_FIELDS.some((field) => edit[field] !== undefined) || changesEmail(user, edit);

export const changesCredentials = (user: User, edit: AccountEdit): boolean =>
  changesSecrets(user, edit) || (edit.username !== undefined && edit.username !== user.username);

interface Uses {
  accounts: Accounts;
  confirmer: Confirmer;
  emailChanges: EmailChanges;

  throttle: Throttle;
  config: Config;
}

/** What people do to their own account. */
export class SelfService {
  constructor(private readonly uses: Uses) {}

  /** Every way to register comes through here. */
  async register(input: NewUser, actor: Actor, credentials?: Credentials): Promise<User> {
    const { accounts, throttle, config } = this.uses;
    const { isOpen, perHour } = config.registration;
    if (!isOpen) throw new ApiError('REGISTRATION_CLOSED');
    const whenChecked = (): Promise<void> =>
      throttle.countRegistration(actor.client.address, perHour);
    return accounts.create(input, actor, 'user.registered', {
      whenChecked,
      credentials,
      asksToVerify: config.requireVerifiedEmail,
    });
  }

  async update(
    agent: Agent,
    { current_password, ...edit }: UserEdit,
    permissionChanges?: PermissionChanges,
  ): Promise<void> {
    const { accounts, confirmer, emailChanges, config } = this.uses;
    const user = await accounts.get(agent.user.id);
    if (changesCredentials(user, edit)) assertMayChangeCredentials(agent);
    // Another spelling of the same address asks for no password, but is still the owner's to choose.
    if (edit.email !== undefined && edit.email !== user.email) assertNoActor(agent);
    if (changesSecrets(user, edit)) await confirmer.byPassword(agent, user, current_password);
    const { email, ...rest } = edit;
    // At once, an address that nobody has proved would bar its owner.
    const mustWait = config.requireVerifiedEmail && changesEmail(user, edit) && !edit.emailVerified;
    if (email && mustWait) await emailChanges.begin(agent, user, email, rest, permissionChanges);
    else await accounts.change(user, edit, agent, permissionChanges);
  }

  async delete(agent: Agent, currentPassword: string | undefined): Promise<void> {
    const { accounts, confirmer } = this.uses;
    const user = await accounts.get(agent.user.id);
    await confirmer.byPassword(agent, user, currentPassword);
    await accounts.delete(user, agent);
  }
}
