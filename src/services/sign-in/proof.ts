import type { SessionKind, User } from '../../models/records';
import type { Actor } from '../audit/audit-log';

/** Who someone has proved to be. Whether that lets them in is for `SignIn` to say. */
export interface Proof {
  user: User;
  /** The sign-in method, such as `password`. It goes into the audit log. */
  method: string;
  /** A code for the second factor that came along, still unchecked. */
  code?: string;
  /** A second factor has been checked already. */
  isTwoFactor?: boolean;
  /** It came through the account's mailbox, though that is stored only at the end. */
  provesMailbox?: boolean;
  /** The id of the credential that was shown, where a user can have several. */
  openedWith?: string;
  /** A change to the account that waits until the sign-in is complete. See `Completion`. */
  deferred?: string;
}

/** Makes the change that a sign-in method has deferred, and gives the user as changed. */
export type Completion = (user: User, deferred: string, actor: Actor) => Promise<User>;

/** Which route a sign-in began on, and so how it is answered. */
export type LoginKind = SessionKind | 'unsafe';
