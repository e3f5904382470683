import type { Models } from '../../models';
import { NEVER, type Delivery } from '../../models/records';
import type { DeliveryRepository } from '../store';
import { collectionOf, withId } from './driver';
import { mongoQueue } from './queue';

export function mongoDeliveries(model: Models['deliveries']): DeliveryRepository {
  const collection = collectionOf(model);
  return {
    ...mongoQueue<Delivery>(collection),
    async update(id, changes) {
      return (await collection.updateOne({ _id: id }, { $set: changes })).matchedCount > 0;
    },
    async list({ beforeId = 'g', onlyFailed, limit }) {
      const filter = { _id: { $lt: beforeId }, ...(onlyFailed && { failures: { $gt: 0 } }) };
      return (await collection.find(filter).sort({ _id: -1 }).limit(limit).toArray()).map(withId);
    },
    async findBacklog() {
      const isWaiting = { dueAt: { $lt: NEVER } };
      const [waiting, abandoned, oldest] = await Promise.all([
        collection.countDocuments(isWaiting),
        collection.countDocuments({ dueAt: NEVER }),
        collection.findOne(isWaiting, { sort: { _id: 1 } }),
      ]);
      return { waiting, abandoned, oldestWaiting: oldest && withId(oldest) };
    },
    async keepNewest(kept) {
      const edge = await collection.findOne(
        {},
        { sort: { _id: -1 }, skip: kept, projection: { _id: 1 } },
      );
      return edge ? (await collection.deleteMany({ _id: { $lte: edge._id } })).deletedCount : 0;
    },
    async deleteAbandoned(beforeId) {
      await collection.deleteMany({ _id: { $lt: beforeId }, dueAt: NEVER });
    },
  };
}
