import { ApiError } from '../../errors';
import {
  CREDENTIAL_FIELDS,
  type CredentialRules,
  type Occasion,
} from '../../models/credential-kinds';
import { ADDRESSED, USER_DEFAULTS, type MailJob, type User } from '../../models/records';
import {
  withChanges,
  type Repositories,
  type UserChanges,
  type UserCondition,
} from '../../repositories/store';
import type { PolicyKeeper } from '../access/policy-keeper';
import type { Actor, AuditLog } from '../audit/audit-log';
import type { Journal } from '../journal/journal';
import { userLock } from '../journal/locks';
import type { PendingChange } from '../journal/pending-change';
import { describeUpdate } from '../journal/user-writes';
import type { Sessions } from '../sessions/sessions';
import { eventsOfEdit, type CredentialEvents } from './account-events';
import { noticesOf, type AccountMail, type Message } from './account-mail';
import {
  assertAdminRemains,
  assertGivenExist,
  type AccountRule,
  type PlannedAccount,
} from './account-rules';
import { occasionOf, withConsequences } from './consequences';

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

export interface ChangeOptions {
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

interface Uses {
  store: Repositories;
  journal: Journal;
  sessions: Sessions;
  policy: PolicyKeeper;
  audit: AuditLog<string>;
  accountMail: AccountMail;
  accountRules: AccountRule[];
  credentialEvents: CredentialEvents[];
  rules: CredentialRules;
}

/** Every change to an account, and so to who can open it, is one write made here. */
export class AccountWriter {
  constructor(private readonly uses: Uses) {}

  async insert(
    user: User,
    actor: Actor,
    action: 'user.registered' | 'user.created',
    messages: Message[],
  ): Promise<void> {
    const { store, journal, policy, audit, accountMail } = this.uses;
    const { id: userId, role, permissions } = user;
    const mail = await accountMail.jobsFor(messages, { after: user }, actor);
    await journal.run(actor, [userLock(userId)], async (change) => {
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
    given?: Occasion,
    { messages = [], checksRoleOnly }: ChangeOptions = {},
  ): Promise<Changed> {
    const { store, journal, policy, audit, accountMail, credentialEvents, rules } = this.uses;
    // Kept from try to try, so that it is counted once.
    let mail: MailJob[] | undefined;
    return journal.run(actor, [userLock(user.id)], async (change) => {
      const before = await this.readAgain(user, checksRoleOnly);
      const decided = decide(before);
      const occasion = given ?? occasionOf(before, decided, actor);
      const changes = withConsequences(before, decided, { actor, occasion, rules });
      if (REVISED.some((field) => field in changes)) {
        Object.assign(changes, { revision: before.revision + 1, changeId: change.id });
      }
      const after = withChanges(before, changes);

      await assertGivenExist(change, policy, before, after);
      const invitationsEnded = await this.applyRules(change, { before, after, occasion, actor });
      await this.clearAway(change, before, after);

      const events = credentialEvents.flatMap((eventsOf) => eventsOf(before, after));
      const edit = { before, after, events, occasion };
      mail ??= await accountMail.jobsFor([...messages, ...noticesOf(edit)], edit, actor);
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

  delete(user: User, actor: Actor): Promise<void> {
    const { store, journal, audit } = this.uses;
    return journal.run(actor, [userLock(user.id)], async (change) => {
      const before = await this.readAgain(user);
      await this.applyRules(change, { before, after: undefined, actor });
      await this.clearAway(change, before, undefined);
      change.record(audit.event('user.deleted', actor, before));
      change.writeUser({ kind: 'delete', userId: user.id, revision: before.revision }, () =>
        store.users.delete(user.id, conditionOn(before)),
      );
    });
  }

  /** Only the account that the caller's checks looked at may be written. */
  private async readAgain(checked: User, checksRoleOnly = false): Promise<User> {
    const [current] = await this.uses.store.users.findByIds([checked.id]);
    const fields = checksRoleOnly
      ? (['role'] as const)
      : (['role', 'email', 'securityStamp'] as const);
    if (!current || fields.some((field) => current[field] !== checked[field])) {
      throw new ApiError('CONFLICT');
    }
    return current;
  }

  private async applyRules(change: PendingChange, account: PlannedAccount): Promise<number> {
    let invitationsEnded = 0;
    for (const rule of this.uses.accountRules) invitationsEnded += await rule(change, account);
    await assertAdminRemains(change, this.uses.store.users, account);
    return invitationsEnded;
  }

  /** Notes what the write makes void: changes under way, sessions, links, and what instances remember. */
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
      await this.uses.sessions.deleteAllOf(change, userId, after?.keptSessionId ?? null);
    }
    // Or they would work again if the address came back.
    if (before.email !== after?.email) {
      change.step({ do: 'deleteLinks', userId, purposes: ADDRESSED });
    } else if (before.pendingEmail !== after.pendingEmail) {
      change.step({ do: 'deleteLinks', userId, purposes: ['new-email'] });
    }
  }
}
