import type { Services } from '../../container';
import { MAX_PIN_FAILURES, type User } from '../../models/records';
import type { Client } from '../../services/audit/audit-log';
import { usersNamed, type Login } from '../../services/sign-in/login-attempts';

const NOBODY = '0'.repeat(24);

type Dependencies = Pick<Services, 'store' | 'loginAttempts' | 'hasher' | 'audit'>;

/** Checks a PIN. It is throttled like a password, and locks after too many wrong ones in a row. */
export class PinCheck {
  constructor(private readonly deps: Dependencies) {}

  /** Gives the user, or throws. */
  async check(username: string, pin: string, client: Client): Promise<User> {
    const { store, loginAttempts, audit } = this.deps;
    const login: Login = { field: 'username', value: username };
    const users = await usersNamed(store.users, login);
    const attempt = { method: 'pin', login, client, users, isDiscreet: true };
    await loginAttempts.assertAllowed(attempt);

    const matched = await this.findMatch(users, pin, client);
    const user = matched ?? users[0];
    // The same write for an unknown user, so that the time taken shows nothing.
    const id = user?.pinHash ? user.id : NOBODY;
    const failures = await store.users.countPinAttempt(id, matched !== undefined, MAX_PIN_FAILURES);
    if (failures === MAX_PIN_FAILURES) await audit.record('pin.locked', { client }, user);
    // Once it is locked, even the right PIN proves nothing.
    return loginAttempts.settle(attempt, failures === null ? undefined : matched);
  }

  private async findMatch(
    users: User[],
    pin: string,
    { address }: Client,
  ): Promise<User | undefined> {
    const { hasher } = this.deps;
    if (users.length === 0) await hasher.verify(pin, null, address);
    for (const user of users) {
      if (await hasher.verify(pin, pin ? user.pinHash : null, address)) return user;
    }
    return undefined;
  }
}
