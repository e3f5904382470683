import type { Services } from '../../container';
import { ApiError } from '../../errors';
import { createIdMaker } from '../../lib/ids';
import { digestOf } from '../../lib/secrets';
import type { ApiKey } from '../../models/credentials';
import { assertDefined } from '../../services/access/role-admin';
import { newKeyToken } from '../../services/sessions/api-key-tokens';
import type { Caller } from '../../services/sessions/caller';
import { assertMayChangeCredentials } from '../../services/sessions/limits';

const MAX_KEYS = 50;

interface NewKey {
  name: string;
  permissions?: string[] | null;
  expiresIn?: number | null;
  current_password?: string;
}

type Dependencies = Pick<Services, 'accounts' | 'reauthentication' | 'policy' | 'clock'>;

/** Makes and ends a person's own API keys. */
export class ApiKeys {
  private readonly newId: () => string;

  constructor(private readonly deps: Dependencies) {
    this.newId = createIdMaker(deps.clock);
  }

  async create(
    caller: Caller,
    { name, permissions, expiresIn, current_password }: NewKey,
  ): Promise<{ _id: string; key: string }> {
    const { accounts, reauthentication, policy, clock } = this.deps;
    const user = await accounts.get(caller.user.id);
    await reauthentication.byPassword(caller, user, current_password);
    assertDefined(policy.current, permissions ?? []);
    policy.current.assertHolds(user, permissions ?? []);
    const [token, now] = [newKeyToken(user.id), clock.now()];
    const key: ApiKey = {
      id: this.newId(),
      name,
      digest: digestOf(token),
      permissions: permissions ? [...new Set(permissions)] : null,
      createdAt: now,
      expiresAt: expiresIn ? now + expiresIn : null,
      lastUsedAt: null,
    };
    await accounts.changeCredentials(user, caller, ({ keys = [] }) => {
      if (keys.length >= MAX_KEYS) {
        throw new ApiError('CONFLICT', {
          message: `There are already ${MAX_KEYS} keys; delete one first`,
        });
      }
      return { keys: [...keys, key] };
    });
    return { _id: key.id, key: token };
  }

  async delete(caller: Caller, id: string): Promise<void> {
    const { accounts } = this.deps;
    assertMayChangeCredentials(caller);
    const user = await accounts.get(caller.user.id);
    await accounts.changeCredentials(user, caller, ({ keys = [] }) => {
      if (!keys.some((key) => key.id === id)) {
        throw new ApiError('NOT_FOUND', { message: 'Key not found' });
      }
      return { keys: keys.filter((key) => key.id !== id) };
    });
  }
}
