import type { Model, mongo, Types } from 'mongoose';
import { propertyOf } from '../../errors';
import { LOGIN_FIELDS } from '../../lib/text';
import type { Models } from '../../models';
import { keyPathOf } from '../../models/user';
import { collectionOf, isDuplicate } from './driver';

type Users = Models['users'];

export async function createUserIndexes(model: Users): Promise<void> {
  const missing = await missingIndexes(model);
  if (missing.length === 0) return;
  try {
    await collectionOf(model).createIndexes(missing);
  } catch (error) {
    if (!isDuplicate(error)) throw error;
    for (const field of LOGIN_FIELDS) await releaseSharedKeys(model, keyPathOf(field));
    await collectionOf(model).createIndexes(missing);
  }
}

/** An index that is already there under another name serves as well, and MongoDB allows no twin. */
export async function missingIndexes<Document extends mongo.Document>(
  model: Model<Document>,
): Promise<mongo.IndexDescription[]> {
  if (model.schema.indexes().length === 0) return [];
  const existing = await collectionOf(model)
    .indexes()
    .catch((error: unknown) => {
      if (propertyOf(error, 'codeName') === 'NamespaceNotFound') return [];
      throw error;
    });
  const wanted = model.schema
    .indexes()
    .map(([key, options]) => ({ key, ...options }) as mongo.IndexDescription);
  return wanted.filter(
    (ours) =>
      !existing.some(
        (theirs) => theirs.name === ours.name || signatureOf(theirs) === signatureOf(ours),
      ),
  );
}

function signatureOf({
  key,
  unique,
  sparse,
  partialFilterExpression,
  collation,
}: mongo.IndexDescription): string {
  const { locale, strength, alternate, maxVariable, normalization } = collation ?? {};
  const rules = [locale, strength, alternate, maxVariable, normalization];
  return JSON.stringify([key, Boolean(unique), Boolean(sparse), partialFilterExpression, rules]);
}

/** Course test suites drop `users` under a running server, and the unique indexes go with it. */
export function uniqueIndexKeeper(model: Users): () => Promise<void> {
  let rebuild: Promise<void> | undefined;
  return async () => {
    if ((await missingIndexes(model)).some(({ unique }) => unique)) {
      rebuild ??= createUserIndexes(model).finally(() => (rebuild = undefined));
    }
    // An index is listed while it is still being built, and refuses nothing until then.
    await rebuild;
  };
}

/** The oldest account keeps the key. The others stay, like users that another program wrote. */
async function releaseSharedKeys(model: Users, path: string): Promise<void> {
  const groups = await model
    .aggregate<{ ids: Types.ObjectId[] }>([
      { $match: { [path]: { $exists: true } } },
      { $sort: { _id: 1 } },
      { $group: { _id: `$${path}`, ids: { $push: '$_id' } } },
      { $match: { 'ids.1': { $exists: true } } },
    ])
    .allowDiskUse(true);
  const $in = groups.flatMap(({ ids }) => ids.slice(1));
  await model.updateMany({ _id: { $in } }, { $unset: { [path]: 1 } });
}
