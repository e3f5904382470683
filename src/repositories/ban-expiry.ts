import type { Clock } from '../lib/clock';
import { hasRunOut } from '../models/ban';
import type { User } from '../models/records';
import type { Store } from './store';

/** Reads a user whose ban has run out as active at once. The stored flag follows within a minute. */
export function withBanExpiry(store: Store, clock: Clock): Store {
  const { users } = store;
  const read = (user: User): User =>
    !user.isActive && hasRunOut(user.ban, clock.now())
      ? { ...user, isActive: user.ban.wasActive }
      : user;
  const readOne = (user: User | null): User | null => user && read(user);
  return {
    ...store,
    users: {
      ...users,
      findByIds: async (ids, options) => (await users.findByIds(ids, options)).map(read),
      findByLogin: async (field, values) => (await users.findByLogin(field, values)).map(read),
      findByIdentity: async (id) => readOne(await users.findByIdentity(id)),
      list: async (query) => (await users.list(query)).map(read),
      update: async (id, changes, condition) => readOne(await users.update(id, changes, condition)),
    },
  };
}
