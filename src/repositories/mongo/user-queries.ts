// The queries on `users` that a password login does not need.
import type { Models } from '../../models';
import { BAN_END_PATH, IDENTITY_PATH } from '../../models/user';
import type { UserRepository } from '../store';
import { CALL_DEADLINE } from './connection-options';
import { PATHS, toUser } from './user-document';
import { idsWritten, idText } from './user-ids';

/** Comparing more would keep MongoDB busy just after a start, when every session must be read. */
const MOST_USERS_TO_COMPARE = 250_000;

export const userQueries = (
  model: Models['users'],
): Pick<
  UserRepository,
  | 'findByIdentity'
  | 'countPinAttempt'
  | 'findIdsWithPermission'
  | 'findBansEndedBy'
  | 'findEmailTwins'
> => ({
  async findByIdentity(identityId) {
    const found = await model.findOne({ [IDENTITY_PATH]: identityId }).lean();
    return found && toUser(found);
  },

  async countPinAttempt(id, isCorrect, limit) {
    const path = PATHS.pinFailures;
    const $or = [{ [path]: { $lt: limit } }, { [path]: { $exists: false } }];
    const update = isCorrect ? { $set: { [path]: 0 } } : { $inc: { [path]: 1 } };
    const updated = await model
      .findOneAndUpdate({ _id: { $in: idsWritten(id) }, $or }, update, { returnDocument: 'after' })
      .lean();
    return updated && toUser(updated).pinFailures;
  },

  async findIdsWithPermission(code) {
    const filter = { [`${PATHS.permissions}.${code}`]: { $exists: true } };
    return (await model.find(filter, '_id').lean()).map(({ _id }) => idText(_id));
  },

  async findBansEndedBy(time, limit) {
    return (
      await model
        .find({ [BAN_END_PATH]: { $lte: time } })
        .limit(limit)
        .lean()
    ).map(toUser);
  },

  async findEmailTwins() {
    if ((await model.estimatedDocumentCount()) > MOST_USERS_TO_COMPARE) return [];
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
});
