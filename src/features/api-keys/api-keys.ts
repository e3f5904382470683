import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import { digestOf } from '../../lib/secrets';
import type { ApiKey } from '../../models/credentials';
import type { PolicyKeeper } from '../../services/access/policy-keeper';
import { assertDefined } from '../../services/access/role-admin';
import type { Accounts } from '../../services/accounts/accounts';
import { assertMayChangeCredentials } from '../../services/sessions/limits';
import type { Agent } from '../../services/sessions/sessions';
import type { Confirmer } from '../../services/sign-in/confirmer';
import type { NewKey } from './dto';
import { newKeyToken } from './key-tokens';

const MAX_KEYS = 50;

interface Uses {
  accounts: Accounts;
  confirmer: Confirmer;
  policy: PolicyKeeper;
  clock: Clock;
}

/** Makes and ends a person's own API keys. */
export class ApiKeys {
  private readonly newId: () => string;

  constructor(private readonly uses: Uses) {
    this.newId = createIdMaker(uses.clock);
  }

  async create(
    agent: Agent,
    { name, permissions, expiresIn, current_password }: NewKey,
  ): Promise<{ _id: string; key: string }> {
    const { accounts, confirmer, policy, clock } = this.uses;
    const user = await accounts.get(agent.user.id);
    await confirmer.byPassword(agent, user, current_password);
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
    await accounts.changeCredentials(user, agent, ({ keys = [] }) => {
      if (keys.length >= MAX_KEYS) {
        throw new ApiError('CONFLICT', {
          message: `There are already ${MAX_KEYS} keys; delete one first`,
        });
      }
      return { keys: [...keys, key] };
    });
    return { _id: key.id, key: token };
  }

  async delete(agent: Agent, id: string): Promise<void> {
    assertMayChangeCredentials(agent);
    await this.uses.accounts.changeCredentials(
      await this.uses.accounts.get(agent.user.id),
      agent,
      ({ keys = [] }) => {
        if (!keys.some((key) => key.id === id)) {
          throw new ApiError('NOT_FOUND', { message: 'Key not found' });
        }
        return { keys: keys.filter((key) => key.id !== id) };
      },
    );
  }
}
