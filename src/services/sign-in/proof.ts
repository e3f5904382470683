import type { SessionKind, User } from '../../models/records';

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
}

/** Which route a sign-in began on, and so how it is answered. */
export type Entrance = SessionKind | 'unsafe';
