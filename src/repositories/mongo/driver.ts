import type { Model, mongo } from 'mongoose';
import { propertyOf } from '../../errors';

/** The driver's collection under a model. The frequent queries use it, to spare Mongoose's CPU. */
export const collectionOf = <Document extends mongo.Document>({
  db,
  collection,
}: Model<Document>): mongo.Collection<Document> =>
  db.getClient().db(db.name).collection(collection.name);

interface FindReply<Document> {
  cursor: { id: unknown; firstBatch: Document[] };
}

/**
 * Asks with a plain command, which costs a guard a fifth less CPU than a cursor. The cursor takes
 * over for what a command does not do: a second try after a failover, and replies past 16 MB.
 */
export async function findByIds<Document extends mongo.Document>(
  collection: mongo.Collection<Document>,
  ids: unknown[],
  projection: mongo.Document = {},
): Promise<Document[]> {
  const filter: mongo.Document = { _id: { $in: ids } };
  const { db, collectionName, readConcern } = collection;
  try {
    const { cursor } = (await db.command({
      find: collectionName,
      filter,
      projection,
      batchSize: ids.length + 1,
      ...(readConcern && { readConcern: readConcern.toJSON() }),
    })) as FindReply<Document>;
    if (String(cursor.id) === '0') return cursor.firstBatch;
  } catch (error) {
    // That was already the whole wait for a server.
    if (propertyOf(error, 'name') === 'MongoServerSelectionError') throw error;
  }
  return collection
    .find(filter as mongo.Filter<Document>)
    .project<Document>(projection)
    .toArray();
}

export const isDuplicate = (error: unknown): boolean => propertyOf(error, 'code') === 11000;

export function ignoreDuplicate(error: unknown): void {
  if (!isDuplicate(error)) throw error;
}

/** Waits for an unordered bulk insert, and gives the failures that `isExpected`, by position. */
export async function failuresIn(
  insert: Promise<unknown>,
  isExpected: (failure: unknown) => unknown,
): Promise<Map<number, unknown>> {
  try {
    await insert;
    return new Map();
  } catch (error) {
    const failures: unknown = propertyOf(error, 'writeErrors');
    if (!Array.isArray(failures) || failures.length === 0 || !failures.every(isExpected)) {
      throw error;
    }
    return new Map(failures.map((failure) => [Number(propertyOf(failure, 'index')), failure]));
  }
}

export const withId = <Document extends { _id: string }>({
  _id,
  ...fields
}: Document): Omit<Document, '_id'> & { id: string } => ({
  id: _id,
  ...fields,
});

/** MongoDB before 5.0 refuses an operator with no fields. Gives nothing if none is left. */
export function withoutEmptyOperators(update: Record<string, object>): mongo.Document | undefined {
  const kept = Object.entries(update).filter(([, fields]) => Object.keys(fields).length > 0);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}
