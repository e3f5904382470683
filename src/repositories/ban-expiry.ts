import type { Clock } from '../lib/clock';
import type { User } from '../models/records';
import type { Store } from './store';

/** Reads a user whose ban has run out as active at once. The stored flag follows within a minute. */
export function withBanExpiry(store: Store, clock: Clock): Store {
  const { users } = store;
  function read(user: User): User {
    const { ban, isActive } = user;
    if (!ban || ban.until === null || ban.until > clock.now()) return user;
    return { ...user, isActive: isActive || ban.wasActive, ban: { ...ban, hasRunOut: true } };
  }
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
