import { withoutUndefined } from '../../lib/objects';
import type { Models } from '../../models';
import type { Plan } from '../../models/journal';
import type { JournalRepository } from '../store';
import { withId } from './driver';

export function mongoJournal(model: Models['journal']): JournalRepository {
  return {
    async insert({ id, plan, ...fields }) {
      await model.create({ _id: id, ...fields, plan: plan && JSON.stringify(plan) });
    },
    async list({ id, locks, actorId, dueBy }) {
      const filter = withoutUndefined({
        _id: id,
        locks: locks && { $in: locks },
        actorId,
        dueAt: dueBy === undefined ? undefined : { $lte: dueBy },
      });
      const found = await model.find(filter).sort({ _id: 1 }).lean();
      return found.map((entry) => ({
        ...withId(entry),
        plan: entry.plan === null ? null : (JSON.parse(entry.plan) as Plan),
      }));
    },
    async update(id, { plan, ...fields }) {
      const $set = withoutUndefined({ ...fields, plan: plan && JSON.stringify(plan) });
      return (await model.updateOne({ _id: id }, { $set })).matchedCount > 0;
    },
    async cancel(id) {
      return (await model.deleteOne({ _id: id, plan: null })).deletedCount > 0;
    },
    async delete(id) {
      await model.deleteOne({ _id: id });
    },
  };
}
