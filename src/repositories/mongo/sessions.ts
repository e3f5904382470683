import type { Models } from '../../models';
import type { SessionDocument } from '../../models/own-collections';
import type { Session } from '../../models/records';
import type { SessionRepository } from '../store';
import { collectionOf, withId } from './driver';

const toSession = (document: SessionDocument): Session => ({
  activeAt: 0,
  isTwoFactor: false,
  openedWith: null,
  ...withId(document),
});

export function mongoSessions(model: Models['sessions']): SessionRepository {
  const collection = collectionOf(model);
  return {
    async insert({ id, ...fields }) {
      await collection.insertOne({ _id: id, ...fields });
    },
    async findByIds(ids) {
      return (await collection.find({ _id: { $in: ids } }).toArray()).map(toSession);
    },
    async listByUser(userId, limit) {
      return (await model.find({ userId }).sort({ _id: -1 }).limit(limit).lean()).map(toSession);
    },
    async renew(id, generation, renewal) {
      return (await model.updateOne({ _id: id, generation }, renewal)).matchedCount > 0;
    },
    async markMany(ids, marks) {
      await collection.updateMany({ _id: { $in: ids } }, { $set: marks });
    },
    async delete(id) {
      return (await model.deleteOne({ _id: id })).deletedCount > 0;
    },
    async deleteByUser(userId, exceptId = null) {
      await model.deleteMany({ userId, _id: { $ne: exceptId ?? '' } });
    },
    async deleteExpired(now) {
      await model.deleteMany({ expiresAt: { $lte: now } });
    },
  };
}
