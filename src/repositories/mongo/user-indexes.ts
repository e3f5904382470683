import type { Types } from 'mongoose';
import { propertyOf } from '../../errors';
import { LOGIN_FIELDS } from '../../lib/text';
import type { Models } from '../../models';
import { keyPathOf, uniqueIndexOf } from '../../models/user';
import { collectionOf, isDuplicate } from './driver';

type Users = Models['users'];

export async function createUserIndexes(model: Users): Promise<void> {
  try {
    await model.createIndexes();
  } catch (error) {
    if (!isDuplicate(error)) throw error;
    for (const field of LOGIN_FIELDS) await releaseSharedKeys(model, keyPathOf(field));
    await model.createIndexes();
  }
}

/** Course test suites drop `users` under a running server, and the unique indexes go with it. */
export function uniqueIndexKeeper(model: Users): () => Promise<void> {
  let rebuild: Promise<void> | undefined;
  return async () => {
    if (!(await hasUniqueIndexes(model))) {
      rebuild ??= createUserIndexes(model).finally(() => (rebuild = undefined));
    }
    // An index is listed while it is still being built, and refuses nothing until then.
    await rebuild;
  };
}

async function hasUniqueIndexes(model: Users): Promise<boolean> {
  try {
    return await collectionOf(model).indexExists(LOGIN_FIELDS.map(uniqueIndexOf));
  } catch (error) {
    if (propertyOf(error, 'codeName') === 'NamespaceNotFound') return false;
    throw error;
  }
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
