import type { ErrorCode } from '../../errors';
import { ApiError } from '../../errors';
import type { SessionKind, User } from '../../models/records';
import type { Actor, Client } from '../audit/audit-log';

/** Who someone has proved to be. Whether that lets them in is for `SignIn` to say. */
export interface Proof {
  user: User;
  /** By what, such as `password`. It goes into the audit log. */
  way: string;
  /** A code that came along for a later stage, still unchecked. */
  code?: string;
  /** A second factor has been checked already. */
  isTwoFactor?: boolean;
  /** It came through the account's mailbox, though that is stored only at the end. */
  provesMailbox?: boolean;
  /** The id of the credential that was shown, where a user can have several. */
  openedWith?: string;
  /** A change that waits until the sign-in is complete, for this way's `Completion`. */
  owed?: string;
}

/** Makes the change that a proof owes, and gives the user as changed. */
export type Completion = (user: User, owed: string, actor: Actor) => Promise<User>;

/** Which route a sign-in began on, and so how it is answered. */
export type Entrance = SessionKind | 'unsafe';

/** A rule on the way in. It passes the proof on, or throws. */
export type Stage = (proof: Proof, entrance: Entrance, client: Client) => Promise<Proof>;

interface PauseCookie {
  name: string;
  value: string;
  lifetime: number;
}

/** A stage needs another request. The client gets this error, and a cookie to go on with. */
export class Paused extends ApiError {
  // Private, so that it is in no log or reply that this error ends up in.
  readonly #cookie: PauseCookie;

  constructor(code: ErrorCode, cookie: PauseCookie) {
    super(code);
    this.#cookie = cookie;
  }

  get cookie(): PauseCookie {
    return this.#cookie;
  }
}
