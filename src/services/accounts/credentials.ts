import { withoutUndefined } from '../../lib/objects';
import type { Credentials } from '../../models/credentials';
import type { User } from '../../models/records';
import type { UserRepository } from '../../repositories/store';

const MAX_TRIES = 50;

/** Gives what changes, with undefined for what goes. It may run again on newer values, and may throw. */
export type CredentialEdit = (current: Credentials) => Credentials;

/**
 * Notes that a credential was used. Adding or removing one is for `AccountWriter`.
 * Null if the user is gone, or has another security stamp.
 */
export async function writeCredentials(
  users: UserRepository,
  user: User,
  edit: CredentialEdit,
): Promise<User | null> {
  let { credentials, revision } = user;
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const edited = withoutUndefined({ ...credentials, ...edit(credentials) });
    const written = await users.update(
      user.id,
      { credentials: edited, revision: revision + 1 },
      { securityStamp: user.securityStamp, revision },
    );
    if (written) return written;
    const [newer] = await users.findByIds([user.id]);
    if (!newer || newer.revision === revision) break;
    ({ credentials, revision } = newer);
  }
  return null;
}
