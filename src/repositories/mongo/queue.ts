import type { mongo } from 'mongoose';
import type { Job } from '../../models/records';
import type { QueueRepository } from '../store';
import { withId, ignoreDuplicate } from './driver';

type JobDocument = Omit<Job, 'id'> & { _id: string };

/** `defaults` are for the fields that an earlier format did not write. */
export function mongoQueue<Kind extends Job>(
  { db, collectionName }: Pick<mongo.Collection, 'db' | 'collectionName'>,
  defaults: Partial<Kind> = {},
): QueueRepository<Kind> {
  const collection = db.collection<JobDocument>(collectionName);
  return {
    async insert({ id, ...fields }: Job) {
      await collection.insertOne({ _id: id, ...fields }).catch(ignoreDuplicate);
    },
    async claim(now, until) {
      const job = await collection.findOneAndUpdate(
        { dueAt: { $lte: now } },
        { $set: { dueAt: until } },
        { sort: { dueAt: 1 }, returnDocument: 'after' },
      );
      return job && ({ ...defaults, ...withId(job) } as Kind);
    },
    async postpone(id, dueAt, failures) {
      await collection.updateOne({ _id: id }, { $set: { dueAt, failures } });
    },
    async delete(id) {
      await collection.deleteOne({ _id: id });
    },
    count: () => collection.countDocuments(),
  };
}
