import { z } from 'zod';
import type { Services } from '../../container';
import * as field from '../../dto/fields';
import { ApiError } from '../../errors';
import { createIdMaker } from '../../lib/ids';
import type { User } from '../../models/records';
import { assertDefined } from '../../services/access/role-admin';
import { newKey, withKey } from '../../services/accounts/stored-keys';
import type { Actor } from '../../services/audit/audit-log';

export const keyFields = z.object({
  name: field.name,
  permissions: z.array(field.permissionCode).max(200, 'must list at most 200').nullish(),
  expiresIn: field.duration.nullish(),
});

/** Makes and ends a person's own API keys. Who may ask is decided by the caller. */
export class ApiKeys {
  private readonly newId: () => string;

  constructor(private readonly deps: Pick<Services, 'accounts' | 'policy' | 'clock'>) {
    this.newId = createIdMaker(deps.clock);
  }

  async create(
    user: User,
    { name, permissions: given, expiresIn }: z.infer<typeof keyFields>,
    actor: Actor,
  ): Promise<{ _id: string; key: string }> {
    const { accounts, policy, clock } = this.deps;
    assertDefined(policy.current, given ?? []);
    policy.current.assertHolds(user, given ?? []);
    const permissions = given ? [...new Set(given)] : null;
    const { token, key } = newKey(
      user,
      { id: this.newId(), name, permissions, expiresIn },
      clock.now(),
    );
    await accounts.changeCredentials(user, actor, (credentials) => withKey(credentials, key));
    return { _id: key.id, key: token };
  }

  async delete(user: User, id: string, actor: Actor): Promise<void> {
    await this.deps.accounts.changeCredentials(user, actor, ({ keys = [] }) => {
      if (!keys.some((key) => key.id === id && !key.org)) {
        throw new ApiError('NOT_FOUND', { message: 'Key not found' });
      }
      return { keys: keys.filter((key) => key.id !== id) };
    });
  }
}
