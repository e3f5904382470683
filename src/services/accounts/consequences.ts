// What else an edit changes in the same write.
import { isDeepStrictEqual } from 'node:util';
import { randomSecret } from '../../lib/secrets';
import { banOf } from '../../models/ban';
import {
  CREDENTIAL_FIELDS,
  type CredentialRules,
  type Revocation,
} from '../../models/credential-kinds';
import type { User } from '../../models/records';
import type { UserChanges } from '../../repositories/store';
import type { Actor } from '../audit/audit-log';
import { hasSession } from '../sessions/caller';
import { remainingAfter } from './remaining-credentials';

/** A new password, or disabling the account, is a revocation by itself. */
export function revocationIn(
  user: User,
  { passwordHash, isActive }: UserChanges,
  actor: Actor,
): Revocation | undefined {
  if (isActive === false) return 'lockout';
  if (passwordHash === undefined) return undefined;
  return hasSession(actor) && actor.user.id === user.id ? 'owner-change' : 'lockout';
}

/** Adds what this revocation removes: credentials, sessions, a pending address and a ban. */
export function withConsequences(
  user: User,
  decided: UserChanges,
  { actor, revocation, rules }: { actor: Actor; revocation?: Revocation; rules: CredentialRules },
): UserChanges {
  const changes = { ...decided };
  if (revocation) {
    const isOwners = revocation === 'owner-change' || revocation === 'owner-secure';
    const kept = isOwners && hasSession(actor) ? actor : undefined;
    const edited = { ...user, ...decided, emailClaimed: user.emailClaimed };
    const left = remainingAfter(revocation, edited, rules, kept?.openedWith);
    const gone = CREDENTIAL_FIELDS.filter(
      (field) => !isDeepStrictEqual(left[field], edited[field]),
    );
    Object.assign(changes, Object.fromEntries(gone.map((field) => [field, left[field]])));
    // The password that a reset sets is not one of those that go.
    if (decided.passwordHash) changes.passwordHash = decided.passwordHash;
    changes.securityStamp = randomSecret(12);
    changes.keptSessionId = kept?.sessionId ?? null;
  }
  if (user.pendingEmail && (revocation ?? changes.email)) changes.pendingEmail ??= null;
  if (user.ban && decided.isActive !== undefined && decided.ban === undefined) {
    // Enabling lifts a ban. Disabling outlasts it.
    const ban = decided.isActive ? null : banOf(user);
    changes.ban = ban && { ...ban, wasActive: false };
  }
  return changes;
}
