// What is left of an account's credentials after each revocation, by the table of their kinds.
import { ApiError } from '../../errors';
import {
  CREDENTIAL_KINDS,
  heldCredentials,
  neededFactor,
  withNothingPending,
  type CredentialRules,
  type HeldCredential,
  type Revocation,
} from '../../models/credential-kinds';
import type { User } from '../../models/records';

/** The credentials that are enough for a full sign-in. */
export const signInCredentials = (user: User, rules: CredentialRules): HeldCredential[] =>
  heldCredentials(user).filter((held) => held.kind.opens?.(held, rules));

const canSignIn = (user: User, rules: CredentialRules): boolean =>
  signInCredentials(user, rules).length > 0 || (rules.mailboxOpens === true && user.emailVerified);

export function assertCanSignIn(user: User, rules: CredentialRules): void {
  if (!canSignIn(user, rules)) throw new ApiError('LAST_WAY_IN');
}

function keepingOnly(user: User, revocation: Revocation, spared: HeldCredential[]): User {
  return CREDENTIAL_KINDS.filter(({ revokedOn }) => revokedOn.includes(revocation)).reduce(
    (left, kind) =>
      kind.keeping(
        left,
        kind
          .heldBy(left)
          .filter(({ id }) => spared.some((each) => each.kind === kind && each.id === id)),
      ),
    withNothingPending(user),
  );
}

/** `trustedId` names the credential that the owner has just shown. */
export function remainingAfter(
  revocation: Revocation,
  user: User,
  rules: CredentialRules,
  trustedId?: string | null,
): User {
  if (revocation === 'owner-change') return user;
  if (revocation === 'lost-factors') return keepingOnly(user, revocation, []);

  const factor = neededFactor(user, rules);
  const needed = heldCredentials(user).filter(({ kind }) => kind === factor);
  // Nobody has shown whose the factor is, as a sign-in would have.
  const markUntrusted = (left: User): User =>
    factor
      ? factor.keeping(
          left,
          factor.heldBy(left).map((held) => ({ ...held, isDoubted: true })),
        )
      : left;
  if (revocation === 'reset' && !user.emailClaimed) {
    return markUntrusted(keepingOnly(user, 'mailbox-claim', needed));
  }
  if (revocation !== 'owner-secure' && revocation !== 'admin-secure') {
    return keepingOnly(user, revocation, needed);
  }

  // Any further one may be the intruder's, who came after the owner.
  const oneOf = (all: HeldCredential[]): HeldCredential[] => {
    const trusted = all.find(({ id }) => id === trustedId);
    return trusted ? [trusted] : all.slice(0, 1);
  };
  const left = keepingOnly(user, revocation, oneOf(needed));
  // The owner gets back in with the reset link.
  if (revocation === 'admin-secure') return markUntrusted(left);
  if (canSignIn(left, rules)) return left;
  return keepingOnly(user, revocation, oneOf(signInCredentials(user, rules)));
}
