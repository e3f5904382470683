import type { Session, User } from '../repositories/records';

/** Whether the account may sign in, and go on using the sessions it has. */
export function isInGoodStanding({ isActive, role }: User, loginRoles: string[]): boolean {
  return isActive && (loginRoles.length === 0 || loginRoles.includes(role));
}

/** False once the password was changed or the account disabled after the session began. */
export function stillBelongsTo(session: Session, user: User): boolean {
  return session.securityStamp === user.securityStamp || session.id === user.keptSessionId;
}

/** Whether the user may go on using the session, as far as the account is concerned. */
export function mayUse(session: Session, user: User, loginRoles: string[]): boolean {
  return stillBelongsTo(session, user) && isInGoodStanding(user, loginRoles);
}
