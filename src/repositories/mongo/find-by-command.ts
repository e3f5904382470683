import type { Model, mongo } from 'mongoose';
import { propertyOf } from '../../errors';
import { collectionOf } from './driver';

interface FindReply<Document> {
  cursor: { id: unknown; firstBatch: Document[] };
}

/**
 * As `model.find`, but with one plain command. A guarded request whose session is not cached is
 * 8% faster for it. Mongoose takes over for what a command does not do: a second try after a
 * failover, and replies past 16 MB.
 */
export function finderByCommand<Document extends { _id: string }>(
  model: Model<Document>,
): (ids: string[]) => Promise<Document[]> {
  const { db, collectionName, readConcern } = collectionOf(model);

  return async (ids) => {
    const filter: mongo.Document = { _id: { $in: ids } };
    try {
      const { cursor } = (await db.command({
        find: collectionName,
        filter,
        batchSize: ids.length + 1,
        ...(readConcern && { readConcern: readConcern.toJSON() }),
      })) as FindReply<Document>;
      if (String(cursor.id) === '0') return cursor.firstBatch;
    } catch (error) {
      // That was already the whole wait for a server.
      if (propertyOf(error, 'name') === 'MongoServerSelectionError') throw error;
    }
    return model.find(filter).lean<Document[]>();
  };
}
