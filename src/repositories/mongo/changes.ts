import type { Models } from '../../models';
import { CHANGES_KEPT, type ChangeRepository } from '../store';
import { collectionOf } from './driver';

// All changes share one document. Only a single-document write can number them without gaps
// on a standalone mongod, which has neither transactions nor change streams.
export function mongoChanges(model: Models['meta']): ChangeRepository {
  const collection = collectionOf(model);
  return {
    async append(change) {
      await model.updateOne(
        { _id: 'changes' },
        { $inc: { position: 1 }, $push: { recent: { $each: [change], $slice: -CHANGES_KEPT } } },
        { upsert: true },
      );
    },

    async readAfter(position) {
      // A negative count takes from the end.
      const count = { $min: [0, { $subtract: [position, '$position'] }] };
      const [batch] = await collection
        .aggregate<{ position: number; changes: string[]; now: Date }>([
          { $match: { _id: 'changes' } },
          { $project: { position: 1, changes: { $slice: ['$recent', count] }, now: '$$NOW' } },
        ])
        .toArray();
      // A dropped database has taken the unique indexes with it, and a start makes them again.
      if (!batch) throw new Error('The galleta_meta collection is gone; restart Galleta');
      return { position: batch.position, changes: batch.changes, storeTime: batch.now.getTime() };
    },
  };
}
