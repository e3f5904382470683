import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import { withoutUndefined } from '../../lib/objects';
import type { Credentials } from '../../models/credentials';
import type { User } from '../../models/records';
import type { UserChanges, UserCondition, UserRepository } from '../../repositories/store';

const MAX_TRIES = 50;

/** Gives what changes, with undefined for what goes. It may run again on newer values, and may throw. */
export type CredentialEdit = (current: Credentials) => Credentials;

/** Null if the user is gone, or no longer has the same stamp or meets the condition. */
export async function writeCredentials(
  users: UserRepository,
  user: User,
  edit: CredentialEdit,
  { changes, condition }: { changes?: UserChanges; condition?: UserCondition } = {},
): Promise<User | null> {
  let { credentials, revision } = user;
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const edited = withoutUndefined({ ...credentials, ...edit(credentials) });
    const written = await users.update(
      user.id,
      { ...changes, credentials: edited, revision: revision + 1 },
      { ...condition, securityStamp: user.securityStamp, revision },
    );
    if (written) return written;
    const [newer] = await users.findByIds([user.id]);
    if (!newer || newer.revision === revision) break;
    ({ credentials, revision } = newer);
  }
  return null;
}

/** Whoever registered an address that was never proved may not be its owner. Mail never removes TOTP. */
export const NO_OTHER_WAYS: Credentials = {
  passkeys: undefined,
  identities: undefined,
  keys: undefined,
  pendingTotp: undefined,
};

export const hasOtherWays = ({ passkeys, identities, keys }: Credentials): boolean =>
  [passkeys, identities, keys].some((list) => list?.length);

/** Throws if, with only these credentials, the user could not sign in. */
export function assertWayIn(
  user: User,
  { passkeys = [], identities = [] }: Credentials,
  config: Config,
): void {
  const hasProvider = identities.some((identity) =>
    config.providers.some(({ name }) => name === identity.name),
  );
  const hasEmail = config.emailSignIn && user.emailVerified;
  if (!user.passwordHash && passkeys.length === 0 && !hasProvider && !hasEmail) {
    throw new ApiError('LAST_WAY_IN');
  }
}
