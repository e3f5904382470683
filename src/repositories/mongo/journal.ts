import type { Models } from '../../models';
import { withoutUndefined } from '../../lib/objects';
import type { Plan } from '../../models/journal';
import type { JournalRepository } from '../store';
import { collectionOf, withId } from './driver';

export function mongoJournal(model: Models['journal']): JournalRepository {
  const collection = collectionOf(model);
  return {
    async insert({ id, plan, ...fields }) {
      await collection.insertOne({ _id: id, ...fields, plan: plan && JSON.stringify(plan) });
    },
    async list({ id, locks, actorId, dueBy }) {
      const filter = withoutUndefined({
        _id: id,
        locks: locks && { $in: locks },
        actorId,
        dueAt: dueBy === undefined ? undefined : { $lte: dueBy },
      });
      const found = await collection.find(filter, { sort: { _id: 1 } }).toArray();
      return found.map((entry) => ({
        ...withId(entry),
        plan: entry.plan === null ? null : (JSON.parse(entry.plan) as Plan),
      }));
    },
    async update(id, { plan, ...fields }) {
      const $set = withoutUndefined({ ...fields, plan: plan && JSON.stringify(plan) });
      return (await collection.updateOne({ _id: id }, { $set })).matchedCount > 0;
    },
    async cancel(id) {
      return (await collection.deleteOne({ _id: id, plan: null })).deletedCount > 0;
    },
    async delete(id) {
      await collection.deleteOne({ _id: id });
    },
  };
}
