import type { Models } from '../../models';
import type { SessionDocument } from '../../models/own-collections';
import type { Session } from '../../models/records';
import { STANDING_FIELDS, type SessionRepository, type SessionStanding } from '../store';
import { collectionOf, findByIds, withId, withoutEmptyOperators } from './driver';

/** Older formats lack the fields that have a default here. */
const toStanding = (document: SessionDocument): SessionStanding => ({
  id: document._id,
  userId: document.userId,
  kind: document.kind,
  securityStamp: document.securityStamp,
  createdAt: document.createdAt,
  refreshedAt: document.refreshedAt,
  activeAt: document.activeAt ?? 0,
  confirmedAt: document.confirmedAt ?? 0,
  expiresAt: document.expiresAt,
  isTwoFactor: document.isTwoFactor ?? false,
  openedWith: document.openedWith ?? null,
  actor: document.actor ?? null,
});

const toSession = (document: SessionDocument): Session => ({
  ...withId(document),
  ...toStanding(document),
});

const STANDING = Object.fromEntries(STANDING_FIELDS.map((name) => [name, 1]));

export function mongoSessions(model: Models['sessions']): SessionRepository {
  const collection = collectionOf(model);
  return {
    async insert({ id, ...fields }) {
      await collection.insertOne({ _id: id, ...fields });
    },
    async findByIds(ids) {
      return (await collection.find({ _id: { $in: ids } }).toArray()).map(toSession);
    },
    async findStandings(ids) {
      return (await findByIds(collection, ids, STANDING)).map(toStanding);
    },
    async listByUser(userId, { beforeId = 'g', limit }) {
      return (
        await model
          .find({ userId, _id: { $lt: beforeId } })
          .sort({ _id: -1 })
          .limit(limit)
          .lean()
      ).map(toSession);
    },
    async listWithActor() {
      return (await collection.find({ 'actor.id': { $exists: true } }).toArray()).map(toSession);
    },

    async renew(id, generation, renewal) {
      return (await model.updateOne({ _id: id, generation }, renewal)).matchedCount > 0;
    },
    async markMany(ids, marks) {
      const update = withoutEmptyOperators({ $set: marks });
      if (update) await collection.updateMany({ _id: { $in: ids } }, update);
    },
    async delete(id) {
      return (await model.deleteOne({ _id: id })).deletedCount > 0;
    },
    async deleteByUser(userId, upToId, exceptId) {
      await model.deleteMany({ userId, _id: { $lte: upToId, $ne: exceptId ?? '' }, actor: null });
    },
    async deleteExpired(now) {
      await model.deleteMany({ expiresAt: { $lte: now } });
    },
  };
}
