import { isDeepStrictEqual } from 'node:util';
import { ApiError } from '../../errors';
import { randomSecret } from '../../lib/secrets';
import type { CredentialRules, Occasion } from '../../models/credential-kinds';
import { CREDENTIAL_FIELDS } from '../../models/credential-kinds';
import { ADDRESSED, type User } from '../../models/records';
import type { Repositories, UserChanges, UserCondition } from '../../repositories/store';
import type { Actor, AuditLog } from '../audit/audit-log';
import type { ChangeFeed } from '../change-feed';
import { hasSession, type ActingSessions } from '../sessions/acting-sessions';
import type { CredentialEvents } from './account-events';
import { auditEdit } from './account-events';
import { isActiveAdmin, type LastAdminGuard } from './last-admin';
import type { Notices } from './notices';
import { leftAfter } from './ways-in';

const MAX_TRIES = 50;

/** A write of any of these raises the revision. A name alone leaves a shared document as it is. */
const REVISED = [
  ...CREDENTIAL_FIELDS,
  'securityStamp',
  'emailVerified',
  'pendingEmail',
  'permissions',
];

/** Gives what changes. It may run again on a newer user, and may throw. */
export type Decision = (current: User) => UserChanges;

export interface Changed {
  before: User;
  after: User;
}

/** An account that is about to be disabled or deleted. */
export interface Departure {
  user: User;
  isDeleted: boolean;
  actor: Actor;
}

/** Runs the write, or refuses to. A falsy result means that nothing was written. */
export type DepartureGuard = <Result>(
  departure: Departure,
  write: () => Promise<Result>,
) => Promise<Result>;

const isOwnSession = (actor: Actor, user: User): boolean =>
  hasSession(actor) && actor.user.id === user.id;

/** A new password, or disabling the account, is an occasion by itself. */
function occasionOf({ passwordHash, isActive }: UserChanges, isOwn: boolean): Occasion | undefined {
  if (isActive === false) return 'lockout';
  if (passwordHash === undefined) return undefined;
  return isOwn ? 'renewal' : 'lockout';
}

interface Uses {
  store: Repositories;
  acting: ActingSessions;
  lastAdmin: LastAdminGuard;
  departureGuards: DepartureGuard[];
  feed: ChangeFeed;
  audit: AuditLog<string>;
  credentialEvents: CredentialEvents[];
  notices: Notices;
  rules: CredentialRules;
}

/** Every change to an account, and so to who can open it, is one write made here. */
export class AccountWriter {
  constructor(private readonly uses: Uses) {}

  async change(user: User, actor: Actor, decide: Decision, occasion?: Occasion): Promise<Changed> {
    const { store, acting, audit, notices, credentialEvents } = this.uses;
    const { before, after } = await this.whileUnchanged(user, actor, async (current, condition) => {
      const changes = this.withConsequences(current, decide(current), actor, occasion);
      const written = await this.guarded(current, { ...current, ...changes }, actor, () =>
        store.users.update(user.id, changes, condition),
      );
      return written && { before: current, after: written };
    });
    if (before.revision !== after.revision || before.role !== after.role) {
      await acting.interrupt(user.id);
    }
    // The new stamp has already ended them; this only clears the rows away.
    if (before.securityStamp !== after.securityStamp) {
      await store.sessions.deleteByUser(user.id, after.keptSessionId);
    }
    // Or they would work again if the address came back.
    if (before.email !== after.email) await store.links.deleteByUser(user.id, ADDRESSED);
    else if (before.pendingEmail !== after.pendingEmail) {
      await store.links.deleteByUser(user.id, ['new-email']);
    }
    const events = credentialEvents.flatMap((eventsOf) => eventsOf(before, after));
    await auditEdit(audit, actor, { before, after, events, occasion });
    await notices.tellOfChange({ before, after, events, occasion }, actor);
    return { before, after };
  }

  async delete(user: User, actor: Actor): Promise<void> {
    const { store, acting, audit } = this.uses;
    await this.whileUnchanged(user, actor, (current, condition) =>
      this.guarded(current, undefined, actor, () => store.users.delete(user.id, condition)),
    );
    await acting.interrupt(user.id);
    await store.sessions.deleteByUser(user.id);
    await audit.record('user.deleted', actor, user);
  }

  /** Adds what goes on this occasion: credentials, sessions and a pending address. */
  private withConsequences(
    user: User,
    decided: UserChanges,
    actor: Actor,
    given?: Occasion,
  ): UserChanges {
    const changes = { ...decided };
    const occasion = given ?? occasionOf(decided, isOwnSession(actor, user));
    if (occasion) {
      const isOwners = occasion === 'renewal' || occasion === 'secure';
      const kept = isOwners && hasSession(actor) ? actor : undefined;
      const edited = { ...user, ...decided, emailClaimed: user.emailClaimed };
      const left = leftAfter(occasion, edited, this.uses.rules, kept?.openedWith);
      const gone = CREDENTIAL_FIELDS.filter(
        (field) => !isDeepStrictEqual(left[field], edited[field]),
      );
      Object.assign(changes, Object.fromEntries(gone.map((field) => [field, left[field]])));
      // The password that a reset sets is no earlier way in.
      if (decided.passwordHash) changes.passwordHash = decided.passwordHash;
      changes.securityStamp = randomSecret(12);
      changes.keptSessionId = kept?.sessionId ?? null;
    }
    if (user.pendingEmail && (occasion ?? changes.email)) changes.pendingEmail ??= null;
    if (REVISED.some((field) => field in changes)) changes.revision = user.revision + 1;
    return changes;
  }

  /** Writes only to the account that the caller's checks looked at, and only for a live session. */
  private whileUnchanged<Result>(
    user: User,
    actor: Actor,
    attempt: (current: User, condition: UserCondition) => Promise<Result | false | null>,
  ): Promise<Result> {
    const { store, acting, feed } = this.uses;
    const { role, email, securityStamp } = user;
    return feed.announcing(`user:${user.id}`, async () => {
      for (let current = user, tries = 0; tries < MAX_TRIES; tries++) {
        const { revision } = current;
        const result = await acting.writing(actor, current, () =>
          attempt(current, { role, email, securityStamp, revision }),
        );
        if (result) return result;
        const [newer] = await store.users.findByIds([user.id]);
        if (!newer || newer.revision === revision || newer.securityStamp !== securityStamp) break;
        current = newer;
      }
      await acting.assertLive(actor);
      throw new ApiError('CONFLICT');
    });
  }

  /** Others may depend on an account, so its going is not its own affair alone. */
  private guarded<Result>(
    user: User,
    after: User | undefined,
    actor: Actor,
    write: () => Promise<Result>,
  ): Promise<Result> {
    const { lastAdmin, departureGuards } = this.uses;
    const losesAdmin = isActiveAdmin(user) && !(after && isActiveAdmin(after));
    let run = losesAdmin ? (): Promise<Result> => lastAdmin.removing(user, write) : write;
    const departs = !after || (user.isActive && !after.isActive);
    for (const guard of departs ? departureGuards : []) {
      const inner = run;
      run = () => guard({ user, isDeleted: !after, actor }, inner);
    }
    return run();
  }
}
