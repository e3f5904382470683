import type { Services } from '../container';
import { toApiKey } from '../dto/output';
import { parseInput } from '../dto/parse';
import { ApiKeys, keyFields } from '../features/api-keys/api-keys';
import { personalKeysOf } from '../services/accounts/stored-keys';
import type { KeysApi } from './types';
import { APPLICATION } from './users';

export function keysApi(services: Services): KeysApi {
  const { accounts } = services;
  const apiKeys = new ApiKeys(services);
  return {
    async create(userId, fields) {
      const input = parseInput(keyFields, fields);
      return apiKeys.create(await accounts.get(String(userId)), input, APPLICATION);
    },
    async list(userId) {
      const user = await accounts.find(String(userId));
      return user ? personalKeysOf(user).map(toApiKey) : [];
    },
    async delete(userId, id) {
      await apiKeys.delete(await accounts.get(String(userId)), String(id), APPLICATION);
    },
  };
}
