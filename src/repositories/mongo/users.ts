import type { mongo } from 'mongoose';
import { ApiError, propertyOf } from '../../errors';
import { keyOf, LOGIN_FIELDS, spellingsOf, type LoginField } from '../../lib/text';
import type { Models } from '../../models';
import type { User } from '../../models/records';
import { IDENTITY_PATH, keyPathOf, LOGIN_COLLATION, BAN_END_PATH } from '../../models/user';
import { identityTakenError, takenError, type UserCondition, type UserRepository } from '../store';
import { CALL_DEADLINE } from './connection-options';
import { collectionOf, failuresIn, findByIds, withoutEmptyOperators } from './driver';
import { fieldsIn, FOR_GUARD, PATHS, toDocument, toPaths, toUser } from './user-document';
import { idsWritten, idText } from './user-ids';
import { uniqueIndexKeeper } from './user-indexes';
import { userListing } from './user-list';
import { ruleBehind } from './user-rules';

type Filter = Record<string, unknown>;

const withId = (id: string): Filter => ({ _id: { $in: idsWritten(id) } });
/** Comparing more would keep MongoDB busy just after a start, when every session must be read. */
const MOST_USERS_TO_COMPARE = 250_000;
const OUR_INDEX = /index (galleta_\w+|_id_|email_1) /;

export function mongoUsers(model: Models['users']): UserRepository {
  const collection = collectionOf(model);
  const ensureUniqueIndexes = uniqueIndexKeeper(model);

  /** A filter for the stored values behind the condition, whatever their types. Null if it fails. */
  async function filterFor(
    id: string,
    condition: UserCondition = {},
  ): Promise<{ filter: Filter; user: User } | null> {
    const document = await collection.findOne(withId(id));
    const user = document && toUser(document);
    const names = Object.keys(condition) as (keyof UserCondition)[];
    if (!user || names.some((name) => user[name] !== condition[name])) return null;
    const { _id, galleta } = document;
    // Nothing can be set inside a value that is not a document.
    if (galleta !== undefined && !fieldsIn(galleta)) {
      await collection.updateOne({ _id, galleta: { $eq: galleta } }, { $set: { galleta: {} } });
    }
    const stored = (path: string): unknown => path.split('.').reduce<unknown>(propertyOf, document);
    const same = names.map((name) => [PATHS[name], { $eq: stored(PATHS[name]) ?? null }] as const);
    return { filter: { _id, ...Object.fromEntries(same) }, user };
  }

  /** When another application changes an email, our key stays behind and blocks the old one. */
  async function freeStaleKey(field: LoginField, key: string): Promise<boolean> {
    const path = keyPathOf(field);
    const holder = await collection.findOne({ [path]: key });
    if (!holder || keyOf(field, toUser(holder)[field] ?? '') === key) return false;
    await collection.updateOne({ _id: holder._id, [path]: key }, { $unset: { [path]: 1 } });
    return true;
  }

  async function reportingRefusal<Result>(write: () => Promise<Result>): Promise<Result> {
    try {
      return await write();
    } catch (error) {
      const rule = ruleBehind(error);
      if (!rule) throw error;
      const clash = Object.entries(fieldsIn(propertyOf(error, 'keyValue')) ?? {});
      if (clash.some(([path]) => path === IDENTITY_PATH)) throw identityTakenError();
      for (const field of LOGIN_FIELDS) {
        const [path, key] =
          clash.find(([name]) => name === field || name === keyPathOf(field)) ?? [];
        // A clash of two missing values is not a login that someone has taken.
        if (typeof key !== 'string') continue;
        if (path !== field && (await freeStaleKey(field, key))) return reportingRefusal(write);
        throw takenError(field);
      }
      throw new ApiError('STORE_REFUSED', { cause: `A write was refused by ${rule}` });
    }
  }

  return {
    async insert(user) {
      await ensureUniqueIndexes();
      await reportingRefusal(() => collection.insertOne(toDocument(user)));
    },

    async insertMany(users) {
      if (users.length === 0) return [];
      await ensureUniqueIndexes();
      const insert = collection.insertMany(users.map(toDocument), { ordered: false });
      const failures = await failuresIn(insert, ruleBehind);
      return users.map((_user, index) => {
        const rule = ruleBehind(failures.get(index));
        return rule === undefined || (!OUR_INDEX.test(rule) && rule);
      });
    },

    async findByIds(ids, options) {
      const projection = options?.forGuard ? FOR_GUARD : undefined;
      return (await findByIds(collection, ids.flatMap(idsWritten), projection)).map(toUser);
    },

    async findByLogin(field, values) {
      const spellings = values.flatMap((value) => spellingsOf(field, value));
      const found = await collection
        .find({ [field]: { $in: spellings } }, { collation: LOGIN_COLLATION })
        .toArray();
      // The collation is a little looser than our rule.
      const keys = new Set(values.map((value) => keyOf(field, value)));
      return found.map(toUser).filter((user) => keys.has(keyOf(field, user[field] ?? '')));
    },

    async findByIdentity(identityId) {
      const found = await collection.findOne({ [IDENTITY_PATH]: identityId });
      return found && toUser(found);
    },

    ...userListing(collection),

    async update(id, changes, condition) {
      if (LOGIN_FIELDS.some((field) => changes[field])) await ensureUniqueIndexes();
      const found = await filterFor(id, condition);
      if (!found) return null;
      const paths = toPaths(changes, found.user.email);
      const update = withoutEmptyOperators({
        $set: Object.fromEntries(paths.filter(([, value]) => value !== null)),
        $unset: Object.fromEntries(
          paths.filter(([, value]) => value === null).map(([path]) => [path, true] as const),
        ),
      });
      if (!update) return found.user;
      const updated = await reportingRefusal(() =>
        collection.findOneAndUpdate(found.filter, update, {
          returnDocument: 'after',
        }),
      );
      return updated && toUser(updated);
    },

    async countPinAttempt(id, isCorrect, limit) {
      const path = 'galleta.pinFailures';
      const isBelowLimit = { $or: [{ [path]: { $lt: limit } }, { [path]: { $exists: false } }] };
      const update: mongo.Document = isCorrect ? { $set: { [path]: 0 } } : { $inc: { [path]: 1 } };
      const updated = await collection.findOneAndUpdate(
        { ...withId(id), ...isBelowLimit },
        update,
        { returnDocument: 'after' },
      );
      return updated && toUser(updated).pinFailures;
    },

    async delete(id, condition) {
      const found = await filterFor(id, condition);
      return found !== null && (await collection.deleteOne(found.filter)).deletedCount > 0;
    },

    async findIdsWithPermission(code) {
      const filter = { [`galleta.permissions.${code}`]: { $exists: true } };
      const found = await collection.find(filter, { projection: { _id: 1 } }).toArray();
      return found.map(({ _id }) => idText(_id));
    },
    async findBansEndedBy(time, limit) {
      const found = await collection.find({ [BAN_END_PATH]: { $lte: time } }, { limit }).toArray();
      return found.map(toUser);
    },

    async findEmailTwins() {
      if ((await collection.estimatedDocumentCount()) > MOST_USERS_TO_COMPARE) return [];
      const groups = await model
        .aggregate<{ emails: string[] }>([
          { $match: { email: { $type: 'string', $not: { $type: 'array' } } } },
          { $group: { _id: { $trim: { input: '$email' } }, emails: { $push: '$email' } } },
          { $match: { 'emails.1': { $exists: true } } },
        ])
        .collation({ locale: 'en', strength: 2 })
        .option({ allowDiskUse: true, maxTimeMS: CALL_DEADLINE });
      return groups.map(({ emails }) => emails);
    },
  };
}
