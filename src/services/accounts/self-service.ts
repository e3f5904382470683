import type { Config } from '../../config/config';
import type { AccountDeletion, NewUser, UserEdit } from '../../dto/input';
import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import { SECRET_FIELDS } from '../../models/credential-kinds';
import type { Credentials } from '../../models/credentials';
import type { Invitation } from '../../models/orgs';
import type { User } from '../../models/records';
import type { Client } from '../audit/audit-log';
import type { PendingChange } from '../journal/pending-change';
import { orgLock } from '../memberships/roster';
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

/** An invitation to this email that is still valid: the token's, or any if there is no token. */
export type FindInvitation = (email: string, token?: string) => Promise<Invitation | undefined>;

const notInvited = (): ApiError =>
  new ApiError('REGISTRATION_CLOSED', {
    message: 'Registering needs an open invitation to this email; follow the link in its mail',
  });

interface Dependencies {
  accounts: Accounts;
  reauthentication: Reauthentication;
  emailChanges: EmailChanges;

  throttle: Throttle;
  config: Config;
  clock: Clock;
}

/** What people do to their own account. */
export class SelfService {
  /** Replaced where organisations are on. */
  findInvitation: FindInvitation = () => Promise.resolve(undefined);

  constructor(private readonly deps: Dependencies) {}

  /** Every registration comes through here. `token` is an invitation's. */
  async register(
    input: NewUser,
    client: Client,
    { credentials, token }: { credentials?: Credentials; token?: string } = {},
  ): Promise<User> {
    const { accounts, throttle, config } = this.deps;
    const { mode, perHour } = config.registration;
    if (mode === 'off') throw new ApiError('REGISTRATION_CLOSED');
    // Without a token, only an address that is proved already counts as invited.
    const mayBeInvited = token ?? (mode === 'invited' && input.emailVerified);
    const invitation = mayBeInvited ? await this.findInvitation(input.email, token) : undefined;
    if (mode === 'invited' && !invitation) throw notInvited();
    return accounts.create(
      invitation ? { ...input, emailVerified: true } : input,
      { client },
      'user.registered',
      {
        whenChecked: () => throttle.countRegistration(client.address, perHour),
        credentials,
        asksToVerify: config.requireVerifiedEmail,
        isUnclaimed: !input.emailVerified,
        alongWith: invitation && ((change) => this.useInvitation(change, invitation, token)),
      },
    );
  }

  /** It stays open, for the new account to accept. */
  private async useInvitation(
    change: PendingChange,
    { id, orgId, email }: Invitation,
    token?: string,
  ): Promise<void> {
    await change.lock(orgLock(orgId));
    const present = await this.findInvitation(email, token);
    if (present?.id !== id) throw notInvited();
    if (this.deps.config.registration.mode !== 'invited') return;
    // Or one link could make any number of accounts, each moved to another address in turn.
    if (present.usedToRegisterAt) throw notInvited();
    await change.update('invitations', id, { usedToRegisterAt: this.deps.clock.now() });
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
    if (changesSecrets(user, edit)) {
      await reauthentication.byPassword(caller, user, current_password);
    }
    const { email, ...rest } = edit;
    // At once, an address that nobody has proved would bar its owner.
    const mustWait = config.requireVerifiedEmail && changesEmail(user, edit) && !edit.emailVerified;
    if (email && mustWait) await emailChanges.begin(caller, user, email, rest, permissionChanges);
    else await accounts.change(user, edit, caller, permissionChanges);
  }

  async delete(caller: Caller, { current_password, deleteOrgs }: AccountDeletion): Promise<void> {
    const { accounts, reauthentication } = this.deps;
    const user = await accounts.get(caller.user.id);
    await reauthentication.byPassword(caller, user, current_password);
    await accounts.delete(user, caller, { deleteOrgs: deleteOrgs ?? [] });
  }
}
