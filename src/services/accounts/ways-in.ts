// What is left of an account's credentials after each occasion, by the table of their kinds.
import { ApiError } from '../../errors';
import {
  CREDENTIAL_KINDS,
  holdingsOf,
  neededFactor,
  withNothingPending,
  type CredentialRules,
  type Holding,
  type Occasion,
} from '../../models/credential-kinds';
import type { User } from '../../models/records';

/** The credentials that are enough for a full sign-in. */
export const waysIn = (user: User, rules: CredentialRules): Holding[] =>
  holdingsOf(user).filter((held) => held.kind.opens?.(held, rules));

const canSignIn = (user: User, rules: CredentialRules): boolean =>
  waysIn(user, rules).length > 0 || (rules.mailboxOpens === true && user.emailVerified);

export function assertWayIn(user: User, rules: CredentialRules): void {
  if (!canSignIn(user, rules)) throw new ApiError('LAST_WAY_IN');
}

function sparing(user: User, occasion: Occasion, spared: Holding[]): User {
  return CREDENTIAL_KINDS.filter(({ goesAt }) => goesAt.includes(occasion)).reduce(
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
export function leftAfter(
  occasion: Occasion,
  user: User,
  rules: CredentialRules,
  trustedId?: string | null,
): User {
  if (occasion === 'renewal') return user;
  if (occasion === 'lost-factors') return sparing(user, occasion, []);

  const factor = neededFactor(user, rules);
  const needed = holdingsOf(user).filter(({ kind }) => kind === factor);
  // Nobody has shown whose the factor is, as a sign-in would have.
  const doubting = (left: User): User =>
    factor
      ? factor.keeping(
          left,
          factor.heldBy(left).map((held) => ({ ...held, isDoubted: true })),
        )
      : left;
  if (occasion === 'reset' && !user.emailClaimed) {
    return doubting(sparing(user, 'first-entry', needed));
  }
  if (occasion !== 'secure' && occasion !== 'rescue') return sparing(user, occasion, needed);

  // Any further one may be the intruder's, who came after the owner.
  const oneOf = (all: Holding[]): Holding[] => {
    const trusted = all.find(({ id }) => id === trustedId);
    return trusted ? [trusted] : all.slice(0, 1);
  };
  const left = sparing(user, occasion, oneOf(needed));
  // After a rescue, the way in is the reset link.
  if (occasion === 'rescue') return doubting(left);
  if (canSignIn(left, rules)) return left;
  return sparing(user, occasion, oneOf(waysIn(user, rules)));
}
