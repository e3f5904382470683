import type { Model } from 'mongoose';
import type { Job } from '../../models/records';
import type { QueueRepository } from '../store';
import { insertNew, withId } from './driver';

type JobDocument = Omit<Job, 'id'> & { _id: string };

/** `defaults` are for the fields that an earlier format did not write. */
export function mongoQueue<Kind extends Job>(
  { db, modelName }: Pick<Model<unknown>, 'db' | 'modelName'>,
  defaults: Partial<Kind> = {},
): QueueRepository<Kind> {
  const model = db.model<JobDocument>(modelName);
  return {
    insert: (job) => insertNew(model, [job]),
    async claim(now, until) {
      const job = await model
        .findOneAndUpdate(
          { dueAt: { $lte: now } },
          { $set: { dueAt: until } },
          { sort: { dueAt: 1 }, returnDocument: 'after' },
        )
        .lean();
      return job && ({ ...defaults, ...withId(job) } as Kind);
    },
    async postpone(id, dueAt, failures) {
      await model.updateOne({ _id: id }, { $set: { dueAt, failures } });
    },
    async delete(id) {
      await model.deleteOne({ _id: id });
    },
    count: () => model.countDocuments(),
  };
}
