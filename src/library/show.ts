// The services hold whole records. The host's code, and its hooks, see only what is let out here.
import { ObjectId } from 'bson';
import { YIELDED, type DeclaredFields } from '../dto/declared-fields';
import { iso, toAccount } from '../dto/output';
import type { ShownOrg } from '../features/orgs/types';
import { fromExtendedJson } from '../lib/extended-json';
import { creationTimeOf } from '../lib/ids';
import { storedFieldsOf, type Org } from '../models/orgs';
import type { User } from '../models/records';
import type { Policy } from '../services/access/policy';
import { kindOfHash } from '../services/sign-in/password-hasher';
import { hostMongoose } from './host-app';
import type { Account } from './types';

export interface Show {
  user: (user: User) => Account;
  org: (org: Org & { memberCount?: number }) => ShownOrg;
}

/** Another program's fields may hold its own secrets. */
const isSecret = (name: string, value: unknown): boolean =>
  /passw|hash|salt|secret|token/i.test(name) ||
  (typeof value === 'string' && kindOfHash(value) !== undefined);

export function createShow(
  policy: () => Policy,
  userFields: DeclaredFields,
  orgFields: DeclaredFields,
): Show {
  // Mongoose refuses an ObjectId from another version of bson than its own.
  let HostId: typeof ObjectId | undefined;
  const toId = (hex: string): unknown =>
    new ((HostId ??= hostMongoose()?.Types.ObjectId) ?? ObjectId)(hex);

  return {
    user(user) {
      const harmless = Object.entries(user.extra)
        .filter(([name, value]) => !isSecret(name, value))
        .map(([name, value]) => [name, fromExtendedJson(value, toId)] as const);
      const extra = { ...Object.fromEntries(harmless), ...userFields.valuesIn(user.extra, toId) };
      const hosts = Object.entries(extra).filter(([name]) => YIELDED.includes(name));
      return {
        ...extra,
        ...structuredClone(toAccount(user, policy())),
        ...Object.fromEntries(hosts),
      };
    },
    org: ({ id, name, memberCount, ...stored }) => ({
      ...orgFields.valuesIn(storedFieldsOf(stored), toId),
      _id: id,
      name,
      createdAt: iso(creationTimeOf(id)),
      ...(memberCount !== undefined && { memberCount }),
    }),
  };
}
