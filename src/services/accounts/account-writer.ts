import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import { CREDENTIAL_FIELDS, type Revocation } from '../../models/credential-kinds';
import { TOKEN_PURPOSES, USER_DEFAULTS, type MailJob, type User } from '../../models/records';
import {
  withChanges,
  type Repositories,
  type UserChanges,
  type UserCondition,
} from '../../repositories/store';
import type { PolicyCache } from '../access/policy-cache';
import type { Actor, AuditLog } from '../audit/audit-log';
import type { Journal } from '../journal/journal';
import { userLock } from '../journal/locks';
import type { PendingChange } from '../journal/pending-change';
import { describeUpdate } from '../journal/user-writes';
import type { MailQueue } from '../mail/mail-queue';
import { applyToMemberships, type MembershipEffects } from '../memberships/account-rule';
import type { Sessions } from '../sessions/sessions';
import type { Throttle } from '../sign-in/throttle';
import { eventsOfEdit } from './account-events';
import { AccountMail, noticesOf, type Message } from './account-mail';
import { assertAdminRemains, assertGivenExist, type PlannedAccount } from './account-rules';
import { revocationIn, withConsequences } from './consequences';

/** A write of any of these raises the revision. A name alone leaves a shared document as it is. */
const REVISED = [
  ...CREDENTIAL_FIELDS,
  'securityStamp',
  'emailVerified',
  'pendingEmail',
  'permissions',
  'ban',
];

/** Gives what changes. It may run again on a newer user, and may throw. */
export type Decision = (current: User) => UserChanges;

export interface Changed {
  before: User;
  after: User;
  mail: MailJob[];
  invitationsEnded: number;
}

/** Adds checks or steps to a change, so that they hold at the moment of its write. */
export type ChangeExtension = (change: PendingChange) => void | Promise<void>;

export interface DeleteOptions {
  /** Organisations that go too, if the user is their only member. */
  deleteOrgs?: string[];
  alongWith?: ChangeExtension;
}

export interface ChangeOptions {
  alongWith?: ChangeExtension;
  /** Besides the notices that the change causes. */
  messages?: Message[];
  /** For a change that the owner must not be able to dodge with a new password or email. */
  checksRoleOnly?: boolean;
}

const conditionOn = ({ role, email, securityStamp, revision }: User): UserCondition => ({
  role,
  email,
  securityStamp,
  revision,
});

interface Dependencies {
  store: Repositories;
  journal: Journal;
  sessions: Sessions;
  policy: PolicyCache;
  audit: AuditLog;
  mail: MailQueue;
  throttle: Throttle;
  clock: Clock;
  config: Config;
}

/** Every change to an account, and so to who can open it, is one write made here. */
export class AccountWriter {
  private readonly accountMail: AccountMail;

  constructor(private readonly deps: Dependencies) {
    this.accountMail = new AccountMail(deps.mail, deps.throttle);
  }

  async insert(
    user: User,
    actor: Actor,
    action: 'user.registered' | 'user.created',
    { messages = [], alongWith }: ChangeOptions = {},
  ): Promise<void> {
    const { store, journal, policy, audit } = this.deps;
    const { id: userId, role, permissions } = user;
    const mail = await this.accountMail.jobsFor(messages, { after: user }, actor);
    await journal.run(actor, [userLock(userId)], async (change) => {
      await alongWith?.(change);
      await assertGivenExist(change, policy, USER_DEFAULTS, user);
      change.writeUser(
        { kind: 'insert', userId, role, permissions: Object.keys(permissions) },
        () => store.users.insert(user).then(() => true),
      );
      const by = action === 'user.registered' ? { ...actor, user } : actor;
      change.record(audit.event(action, by, user, { role, permissions }));
      change.send(...mail);
    });
  }

  change(
    user: User,
    actor: Actor,
    decide: Decision,
    given?: Revocation,
    { messages = [], checksRoleOnly, alongWith }: ChangeOptions = {},
  ): Promise<Changed> {
    const { store, journal, policy, audit, config: rules } = this.deps;
    // Kept from try to try, so that it is counted once.
    let mail: MailJob[] | undefined;
    return journal.run(actor, [userLock(user.id)], async (change) => {
      const before = await this.readAgain(user, checksRoleOnly);
      await alongWith?.(change);
      const decided = decide(before);
      const revocation = given ?? revocationIn(before, decided, actor);
      const changes = withConsequences(before, decided, { actor, revocation, rules });
      if (REVISED.some((field) => field in changes)) {
        Object.assign(changes, { revision: before.revision + 1, changeId: change.id });
      }
      const after = withChanges(before, changes);

      await assertGivenExist(change, policy, before, after);
      const { invitationsEnded } = await this.applyRules(change, {
        before,
        after,
        revocation,
        actor,
      });
      await this.clearAway(change, before, after);

      const edit = { before, after, revocation };
      mail ??= await this.accountMail.jobsFor([...messages, ...noticesOf(edit)], edit, actor);
      change.record(...eventsOfEdit(audit, actor, edit));
      change.send(...mail);

      const changed = { before, after, mail, invitationsEnded };
      change.writeUser(describeUpdate(before, changes), async () => {
        const written = await store.users.update(user.id, changes, conditionOn(before));
        changed.after = written ?? after;
        return written !== null;
      });
      return changed;
    });
  }

  delete(
    user: User,
    actor: Actor,
    { deleteOrgs, alongWith }: DeleteOptions,
  ): Promise<MembershipEffects> {
    const { store, journal, audit } = this.deps;
    return journal.run(actor, [userLock(user.id)], async (change) => {
      const before = await this.readAgain(user);
      const effects = await this.applyRules(change, {
        before,
        after: undefined,
        actor,
        deleteOrgs,
      });
      await this.clearAway(change, before, undefined);
      change.record(audit.event('user.deleted', actor, before));
      change.writeUser({ kind: 'delete', userId: user.id, revision: before.revision }, () =>
        store.users.delete(user.id, conditionOn(before)),
      );
      await alongWith?.(change);
      return effects;
    });
  }

  /** Only the account that the caller's checks looked at may be written. */
  private async readAgain(checked: User, checksRoleOnly = false): Promise<User> {
    const [current] = await this.deps.store.users.findByIds([checked.id]);
    const fields = checksRoleOnly
      ? (['role'] as const)
      : (['role', 'email', 'securityStamp'] as const);
    if (!current || fields.some((field) => current[field] !== checked[field])) {
      throw new ApiError('CONFLICT');
    }
    return current;
  }

  private async applyRules(
    change: PendingChange,
    account: PlannedAccount,
  ): Promise<MembershipEffects> {
    const effects = await applyToMemberships(this.deps, change, account);
    await assertAdminRemains(change, this.deps.store.users, account);
    return effects;
  }

  /** Plans the removal of what the write makes void: changes under way, sessions, links, and what instances have cached. */
  private async clearAway(
    change: PendingChange,
    before: User,
    after: User | undefined,
  ): Promise<void> {
    const userId = before.id;
    change.announce(`user:${userId}`);
    if (before.revision !== after?.revision || before.role !== after.role) {
      change.step({ do: 'cancelChangesBy', userId });
    }
    // The new stamp is what ends them; this only clears the rows away.
    if (before.securityStamp !== after?.securityStamp) {
      await this.deps.sessions.deleteAllOf(change, userId, after?.keptSessionId ?? null);
    }
    // Or they would work again if the address came back.
    if (before.email !== after?.email) {
      change.step({ do: 'deleteLinks', userId, purposes: TOKEN_PURPOSES });
    } else if (before.pendingEmail !== after.pendingEmail) {
      change.step({ do: 'deleteLinks', userId, purposes: ['new-email'] });
    }
  }
}
