import type { Config } from '../../config/config';
import { digestOf } from '../../lib/secrets';
import type { Session, SessionKind, User } from '../../models/records';

/** Whether the account may sign in, and go on using the sessions it has. */
function isInGoodStanding({ isActive, role }: User, loginRoles: string[]): boolean {
  return isActive && (loginRoles.length === 0 || loginRoles.includes(role));
}

/** Why this account may not sign in, whatever its owner proves. */
export function whyBarred(
  user: User,
  { loginRoles, requireVerifiedEmail }: Pick<Config, 'loginRoles' | 'requireVerifiedEmail'>,
): 'ACCOUNT_DISABLED' | 'EMAIL_NOT_VERIFIED' | undefined {
  if (!isInGoodStanding(user, loginRoles)) return 'ACCOUNT_DISABLED';
  return requireVerifiedEmail && !user.emailVerified ? 'EMAIL_NOT_VERIFIED' : undefined;
}

/** A session lasts while its stamp is the user's. A terminal's also changes with the PIN. */
export function stampFor({ securityStamp, pinHash }: User, kind: SessionKind): string {
  return kind === 'terminal' ? digestOf(`${securityStamp} ${pinHash ?? ''}`) : securityStamp;
}

/** False once its credentials were changed or the account disabled after the session began. */
export function stillBelongsTo(session: Session, user: User): boolean {
  return (
    session.securityStamp === stampFor(user, session.kind) || session.id === user.keptSessionId
  );
}

/** Whether the user may go on using the session, as far as the account is concerned. */
export function mayUse(session: Session, user: User, loginRoles: string[]): boolean {
  return stillBelongsTo(session, user) && isInGoodStanding(user, loginRoles);
}
