import type { Models } from '../../models';
import type { MailRepository } from '../store';
import { collectionOf, withId } from './driver';

export function mongoMail(model: Models['mail']): MailRepository {
  const collection = collectionOf(model);
  return {
    async insert({ id, ...fields }) {
      await collection.insertOne({ _id: id, ...fields });
    },
    async claim(now, until) {
      const job = await collection.findOneAndUpdate(
        { dueAt: { $lte: now } },
        { $set: { dueAt: until } },
        { sort: { dueAt: 1 }, returnDocument: 'after' },
      );
      return job && { details: {}, ...withId(job) };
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
