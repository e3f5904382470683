import type { Config, Lifetimes } from '../../config/config';
import { digestOf } from '../../lib/secrets';
import { hasLapsed, neededFactor, roleNeedsFactor } from '../../models/credential-kinds';
import type { Session, SessionKind, User } from '../../models/records';
import { KINDS } from '../../models/session-kinds';
import type { SessionStatus } from '../../repositories/store';

type Rules = Pick<Config, 'loginRoles' | 'factorRoles' | 'sessionKinds'>;

/** Whether the account may sign in, and go on using the sessions it has. */
export function isEnabled({ isActive, role }: User, loginRoles: string[]): boolean {
  return isActive && (loginRoles.length === 0 || loginRoles.includes(role));
}

/** Why this account may not sign in, whatever its owner proves. */
export function signInRefusal(
  user: User,
  { loginRoles, requireVerifiedEmail }: Pick<Config, 'loginRoles' | 'requireVerifiedEmail'>,
): 'ACCOUNT_DISABLED' | 'EMAIL_NOT_VERIFIED' | undefined {
  if (!isEnabled(user, loginRoles)) return 'ACCOUNT_DISABLED';
  return requireVerifiedEmail && !user.emailVerified ? 'EMAIL_NOT_VERIFIED' : undefined;
}

/** A session lasts while its stamp is the user's. Some kinds also end when a field of the user changes. */
export function stampFor(user: User, kind: SessionKind): string {
  const { boundTo } = KINDS[kind];
  return boundTo ? digestOf(`${user.securityStamp} ${user[boundTo] ?? ''}`) : user.securityStamp;
}

/** False once its credentials were changed or the account disabled after the session began. */
export function stillBelongsTo(session: SessionStatus, user: User): boolean {
  return (
    session.securityStamp === stampFor(user, session.kind) || session.id === user.keptSessionId
  );
}

/** Whether one factor is not enough. */
export const needsSecondFactor = (user: User, rules: Rules): boolean =>
  neededFactor(user, rules) !== undefined;

/** The role demands a second factor, and there is none yet. */
export const mustEnrol = (user: User, rules: Rules): boolean =>
  roleNeedsFactor(user, rules) && !needsSecondFactor(user, rules);

/** Whether the user may go on using the session, as far as the account is concerned. */
export function mayUse(session: SessionStatus, user: User, rules: Rules): boolean {
  return (
    stillBelongsTo(session, user) &&
    !hasLapsed(user, session.openedWith, rules) &&
    isEnabled(user, rules.loginRoles) &&
    (session.isTwoFactor || !needsSecondFactor(user, rules)) &&
    rules.sessionKinds[session.kind] !== undefined
  );
}

export const lastActiveAt = ({ activeAt, refreshedAt }: SessionStatus): number =>
  Math.max(activeAt, refreshedAt);

/** The idle limit of a session that never refreshes. The others have theirs in `expiresAt`. */
export const idleLimitOf = (kind: SessionKind, lifetimes: Lifetimes): number =>
  KINDS[kind].refresh === 'none' ? lifetimes.authIdle : Infinity;

export const endOf = (session: SessionStatus, lifetimes: Lifetimes): number =>
  Math.min(session.expiresAt, lastActiveAt(session) + idleLimitOf(session.kind, lifetimes));

export const accessLifetimeOf = (kind: SessionKind, { sessionKinds }: Rules): number =>
  sessionKinds[kind]?.accessLifetime ?? 0;

/** Each refresh starts the idle lifetime again, but never past the absolute one. */
export function renewedExpiry(
  { kind, createdAt }: Pick<Session, 'kind' | 'createdAt'>,
  now: number,
  { lifetimes, sessionKinds }: Config,
): number {
  const longest = Math.min(lifetimes.sessionMax, sessionKinds[kind]?.maxLifetime ?? Infinity);
  return Math.min(now + lifetimes.refreshToken, createdAt + longest);
}
