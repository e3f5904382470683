import { Types } from 'mongoose';
import { propertyOf } from '../../errors';
import { withoutUndefined } from '../../lib/objects';
import { keyOf, LOGIN_FIELDS, spellingsOf, type LoginField } from '../../lib/text';
import type { Models } from '../../models';
import { keyPathOf, LOGIN_COLLATION, type UserDocument } from '../../models/user';
import { USER_DEFAULTS } from '../../models/records';
import { takenError, type UserCondition, type UserRepository } from '../store';
import { collectionOf, duplicatesIn, isDuplicate } from './driver';
import { PATHS, toDocument, toPaths, toUser } from './user-document';
import { uniqueIndexKeeper } from './user-indexes';
import { wordFilter } from './user-search';

/** A field that holds its default may also be missing from the document. */
function matching(value: unknown): unknown {
  const isDefault = value === USER_DEFAULTS.role || value === USER_DEFAULTS.securityStamp;
  return isDefault ? { $in: [value, null] } : value;
}

function filterFor(id: string, condition: UserCondition = {}): Record<string, unknown> {
  const names = Object.keys(condition) as (keyof UserCondition)[];
  const expected = names.map((name) => [PATHS[name], matching(condition[name])] as const);
  return { _id: new Types.ObjectId(id), ...Object.fromEntries(expected) };
}

export function mongoUsers(model: Models['users']): UserRepository {
  const collection = collectionOf(model);
  const ensureUniqueIndexes = uniqueIndexKeeper(model);

  /** When another application changes an email, our key stays behind and blocks the old one. */
  async function freeStaleKey(field: LoginField, key: unknown): Promise<boolean> {
    const path = keyPathOf(field);
    const holder =
      typeof key === 'string' && (await model.findOne({ [path]: key }).lean<UserDocument>());
    if (!holder || keyOf(field, toUser(holder)[field] ?? '') === key) return false;
    await model.updateOne({ _id: holder._id, [path]: key }, { $unset: { [path]: 1 } });
    return true;
  }

  async function reportingTaken<Result>(write: () => Promise<Result>): Promise<Result> {
    try {
      return await write();
    } catch (error) {
      if (!isDuplicate(error)) throw error;
      const [path = '', key] = Object.entries(propertyOf(error, 'keyValue') ?? {})[0] ?? [];
      const field = LOGIN_FIELDS.find((name) => path.includes(name));
      if (!field) {
        throw new Error(`A unique index on users.${path} refused the write`, { cause: error });
      }
      if (await freeStaleKey(field, key)) return reportingTaken(write);
      throw takenError(field);
    }
  }

  return {
    async insert(user) {
      await ensureUniqueIndexes();
      await reportingTaken(() => collection.insertOne(toDocument(user)));
    },

    async insertMany(users) {
      if (users.length === 0) return [];
      await ensureUniqueIndexes();
      const insert = collection.insertMany(users.map(toDocument), { ordered: false });
      const skipped = await duplicatesIn(insert);
      return users.map((_user, index) => !skipped.has(index));
    },

    async findByIds(ids) {
      const $in = ids.map((id) => new Types.ObjectId(id));
      return (await collection.find({ _id: { $in } }).toArray()).map(toUser);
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

    async list({ beforeId, role, isActive, words = [], limit }) {
      const filter = withoutUndefined<Record<string, unknown>>({
        _id: beforeId && { $lt: beforeId },
        role: matching(role),
        isActive: isActive && { $ne: false },
        $and: words.length > 0 ? words.map(wordFilter) : undefined,
      });
      const found = await model.find(filter).sort({ _id: -1 }).limit(limit).lean<UserDocument[]>();
      return found.map(toUser);
    },

    async update(id, changes, condition) {
      if (LOGIN_FIELDS.some((field) => changes[field])) await ensureUniqueIndexes();
      const paths = toPaths(changes);
      const update = {
        $set: Object.fromEntries(paths.filter(([, value]) => value !== null)),
        $unset: Object.fromEntries(
          paths.filter(([, value]) => value === null).map(([path]) => [path, true] as const),
        ),
      };
      const updated = await reportingTaken(() =>
        collection.findOneAndUpdate(filterFor(id, condition), update, {
          returnDocument: 'after',
        }),
      );
      return updated && toUser(updated);
    },

    async countPinAttempt(id, isCorrect, limit) {
      const path = 'galleta.pinFailures';
      const updated = await model
        .findOneAndUpdate(
          { _id: id, [path]: { $not: { $gte: limit } } },
          isCorrect ? { $set: { [path]: 0 } } : { $inc: { [path]: 1 } },
          { returnDocument: 'after' },
        )
        .lean<UserDocument>();
      return updated && toUser(updated).pinFailures;
    },

    async delete(id, condition) {
      return (await model.deleteOne(filterFor(id, condition))).deletedCount > 0;
    },

    async dropPermission(code) {
      const path = `galleta.permissions.${code}`;
      await model.updateMany({ [path]: { $exists: true } }, { $unset: { [path]: 1 } });
    },

    async findEmailTwins() {
      const groups = await model
        .aggregate<{ emails: string[] }>([
          { $match: { email: { $type: 'string' } } },
          { $group: { _id: { $trim: { input: '$email' } }, emails: { $push: '$email' } } },
          { $match: { 'emails.1': { $exists: true } } },
        ])
        .collation({ locale: 'en', strength: 2 })
        .allowDiskUse(true);
      return groups.map(({ emails }) => emails);
    },
  };
}
