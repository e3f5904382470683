import type { mongo } from 'mongoose';
import { propertyOf } from '../../errors';
import type { Models } from '../../models';
import type { UserDocument } from '../../models/user';
import type { UserFilter, UserRepository } from '../store';
import { CALL_DEADLINE } from './connection-options';
import { fieldFilter, roleFilter, stateFilter, toUser } from './user-document';
import { idsWritten, rangesBelow } from './user-ids';
import { wordFilter } from './user-search';

const conditionsOf = ({ role, isActive, words = [], where = {} }: UserFilter): object[] => [
  ...Object.entries(where).map(fieldFilter),
  ...(role === undefined ? [] : [roleFilter(role)]),
  ...(isActive === undefined ? [] : [stateFilter(isActive)]),
  ...words.map(wordFilter),
];

/** A scan that nobody waits for any more must not go on in the server. */
const BOUNDED = { maxTimeMS: CALL_DEADLINE };

export function userListing(
  model: Models['users'],
  orderedScanTime = 150,
): Pick<UserRepository, 'list' | 'count'> {
  /**
   * A common word soon fills a page in the order of the ids. For a rare one every user is read,
   * which is much faster in the order of the disk.
   */
  async function findPage(filter: object, limit: number, isScan: boolean): Promise<UserDocument[]> {
    const find = (options: { maxTimeMS: number; hint?: mongo.Hint }): Promise<UserDocument[]> =>
      model.find(filter, null, { sort: { _id: -1 }, limit, ...options }).lean();
    if (!isScan) return find(BOUNDED);
    return find({ maxTimeMS: orderedScanTime }).catch((error: unknown) => {
      if (propertyOf(error, 'codeName') !== 'MaxTimeMSExpired') throw error;
      return find({ ...BOUNDED, hint: { $natural: -1 } });
    });
  }

  async function rangesAfter(beforeId: string | undefined): Promise<object[]> {
    if (!beforeId) return [{}];
    const $in = idsWritten(beforeId);
    const cursor = await model.findOne({ _id: { $in } }, '_id').lean();
    return rangesBelow(cursor ? cursor._id : $in[0]).map((_id) => ({ _id }));
  }

  return {
    async list({ beforeId, limit, ...filter }) {
      const isScan = Boolean(filter.words?.length) && filter.isActive !== false;
      const found: UserDocument[] = [];
      for (const range of await rangesAfter(beforeId)) {
        if (found.length === limit) break;
        const $and = [range, ...conditionsOf(filter)];
        found.push(...(await findPage({ $and }, limit - found.length, isScan)));
      }
      return found.map(toUser);
    },

    count(filter, upTo) {
      const $and = conditionsOf(filter);
      const options = { ...BOUNDED, limit: upTo };
      return $and.length > 0
        ? model.countDocuments({ $and }, options)
        : model.countDocuments({}, { ...options, hint: '_id_' });
    },
  };
}
