import type { Models } from '../../models';
import { CHANGES_KEPT, type ChangeRepository } from '../store';

// All changes share one document. Only a single-document write can number them without gaps
// on a standalone mongod, which has neither transactions nor change streams.
export function mongoChanges(
  model: Models['meta'],
  prepareAgain: () => Promise<void>,
): ChangeRepository {
  return {
    async append(...changes) {
      await model.updateOne(
        { _id: 'changes' },
        {
          $inc: { position: changes.length },
          $push: { recent: { $each: changes, $slice: -CHANGES_KEPT } },
        },
      );
    },

    async readAfter(position) {
      // A negative count takes from the end.
      const count = { $min: [0, { $subtract: [position, '$position'] }] };
      const [batch] = await model.aggregate<{ position: number; changes: string[]; now: Date }>([
        { $match: { _id: 'changes' } },
        { $project: { position: 1, changes: { $slice: ['$recent', count] }, now: '$$NOW' } },
      ]);
      if (!batch) {
        await prepareAgain();
        throw new Error('The database was dropped, and has been set up again');
      }
      return { position: batch.position, changes: batch.changes, storeTime: batch.now.getTime() };
    },
  };
}
