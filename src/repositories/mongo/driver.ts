import type { Model, mongo } from 'mongoose';
import { propertyOf } from '../../errors';

/** The driver's collection under a model. The frequent queries use it, to spare Mongoose's CPU. */
export const collectionOf = <Document extends mongo.Document>({
  db,
  collection,
}: Model<Document>): mongo.Collection<Document> =>
  db.getClient().db(db.name).collection(collection.name);

export const isDuplicate = (error: unknown): boolean => propertyOf(error, 'code') === 11000;

/** Waits for an unordered bulk insert, and gives the positions that it skipped as duplicates. */
export async function duplicatesIn(insert: Promise<unknown>): Promise<Set<number>> {
  try {
    await insert;
    return new Set();
  } catch (error) {
    const failures: unknown = propertyOf(error, 'writeErrors');
    if (!Array.isArray(failures) || failures.length === 0 || !failures.every(isDuplicate)) {
      throw error;
    }
    return new Set(failures.map((failure) => Number(propertyOf(failure, 'index'))));
  }
}

export const withId = <Document extends { _id: string }>({
  _id,
  ...fields
}: Document): Omit<Document, '_id'> & { id: string } => ({
  id: _id,
  ...fields,
});
