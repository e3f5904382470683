import type { SessionKind, User } from '../../models/records';
import type { Actor } from '../audit/audit-log';

export const WAYS = ['password', 'pin', 'passkey', 'provider', 'email', 'application'] as const;
export type Way = (typeof WAYS)[number];

/** Who someone has proved to be. Whether that lets them in is for `SignIn` to say. */
export interface Proof {
  user: User;
  way: Way;
  /** A second factor's code that came along, still unchecked. */
  code?: string;
  /** A second factor has been checked already. */
  isTwoFactor?: boolean;
  /** The id of the credential that was shown, where a user can have several. */
  openedWith?: string;
  /** A change that waits until the sign-in is complete, for this way's `Completion`. */
  owed?: string;
}

/** Makes the change that a proof owes, and gives the user as changed. */
export type Completion = (user: User, owed: string, actor: Actor) => Promise<User>;

/** Which route a sign-in began on, and so how it is answered. */
export type Entrance = SessionKind | 'unsafe';
