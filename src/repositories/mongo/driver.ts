import type { Model, mongo } from 'mongoose';
import { propertyOf } from '../../errors';

/** The driver's collection under a model, for what Mongoose has no call for. */
export const collectionOf = <Document extends mongo.Document>({
  db,
  collection,
}: Model<Document>): mongo.Collection<Document> =>
  db.getClient().db(db.name).collection(collection.name);

export const isDuplicate = (error: unknown): boolean => propertyOf(error, 'code') === 11000;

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

/** Skips the records that are already stored. */
export async function insertNew<Document>(
  model: Model<Document>,
  records: { id: string }[],
): Promise<void> {
  if (records.length === 0) return;
  const documents = records.map(({ id, ...fields }) => ({ _id: id, ...fields }));
  await failuresIn(model.insertMany(documents, { ordered: false, lean: true }), isDuplicate);
}
