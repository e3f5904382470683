import { ObjectId } from 'bson';
import { isDate } from 'node:util/types';
import type { z } from 'zod';
import type { Services } from '../container';
import { isOurField, YIELDED } from '../dto/declared-fields';
import { newBan, newUser, userEdit, userSearch } from '../dto/input';
import { toAccount } from '../dto/output';
import { parseInput } from '../dto/parse';
import { fromExtendedJson } from '../lib/extended-json';
import { withoutUndefined } from '../lib/objects';
import type { User } from '../models/records';
import type { Policy } from '../services/access/policy';
import type { Actor } from '../services/audit/audit-log';
import { kindOfHash } from '../services/sign-in/password-hasher';
import { hostMongoose } from './host-app';
import type { Account, NoFields, Users } from './types';

export const APPLICATION: Actor = { client: { address: '', userAgent: 'the application' } };

/** Another program's fields may hold its own secrets. */
const isSecret = (name: string, value: unknown): boolean =>
  /passw|hash|salt|secret|token/i.test(name) ||
  (typeof value === 'string' && kindOfHash(value) !== undefined);

/** Gives a function that shows a user to the host's code, with the fields that it has stored. */
export function showingUsers(policy: () => Policy, declared: string[]): (user: User) => Account {
  // Mongoose refuses an ObjectId from another version of bson than its own.
  let HostId: typeof ObjectId | undefined;
  const toId = (hex: string): unknown =>
    new ((HostId ??= hostMongoose()?.Types.ObjectId) ?? ObjectId)(hex);
  return (user) => {
    const extra = Object.entries(user.extra)
      .filter(([name, value]) => declared.includes(name) || !isSecret(name, value))
      .map(([name, value]) => [name, fromExtendedJson(value, toId)] as const);
    const hosts = extra.filter(([name]) => YIELDED.includes(name));
    return {
      ...Object.fromEntries(extra),
      ...structuredClone(toAccount(user, policy())),
      ...Object.fromEntries(hosts),
    };
  };
}

/** The admin API for the host's code, which needs no permission. */
export function usersApi(
  { accounts, userAdmin, bans, declared, logger }: Services,
  show: (user: User) => Account,
): Users<NoFields, Account> {
  const creation = declared.addTo(newUser, 'whole');
  const edit = declared.addTo(userEdit.omit({ current_password: true }), 'partial');
  const shown = (user: User | undefined): Account | null => (user ? show(user) : null);

  function checked<Input extends object>(schema: z.ZodType<Input>, given: object): Input {
    const input = parseInput(schema, given);
    const dropped = Object.keys(withoutUndefined(given)).filter(
      (name) => !(name in input) && !isOurField(name) && !YIELDED.includes(name),
    );
    if (dropped.length > 0) {
      logger.warn(`Not stored, because the fields option lacks them: ${dropped.join(', ')}`);
    }
    return input;
  }

  return {
    async create(fields) {
      // As in the admin API, whoever creates an account vouches for its email.
      const input = { emailVerified: true, ...checked(creation, fields) };
      return show(await accounts.create(input, APPLICATION, 'user.created'));
    },
    get: async (id) => shown(await accounts.find(String(id))),
    async findByEmail(email) {
      const [user, twin] = await accounts.withEmail(email);
      return twin ? null : shown(user);
    },
    async list(query = {}) {
      const given = Object.entries(query).filter(([, value]) => (value ?? '') !== '');
      const { items, nextCursor } = await userAdmin.search(
        parseInput(userSearch, Object.fromEntries(given)),
      );
      return { users: items.map(show), nextCursor };
    },
    async update(id, changes) {
      const input = checked(edit, changes);
      const user = await accounts.find(String(id));
      return shown(user && (await accounts.change(user, input, APPLICATION)));
    },
    async ban(id, { reason, until }) {
      const input = parseInput(newBan, {
        reason,
        until: isDate(until) && until.getTime() ? until.toISOString() : until,
      });
      const user = await accounts.find(String(id));
      return shown(user && (await bans.ban(user, input, APPLICATION)));
    },
    async unban(id) {
      const user = await accounts.find(String(id));
      return shown(user && (await bans.lift(user, APPLICATION)));
    },
    async delete(id) {
      const user = await accounts.find(String(id));
      if (user) await accounts.delete(user, APPLICATION);
      return shown(user);
    },
  };
}
