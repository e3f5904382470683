// Brings a database to the present format.
import type { Model, mongo } from 'mongoose';
import type { Models } from '../../models';
import { assertKnownFormat, FORMAT_VERSION } from '../store';
import { createUserIndexes, missingIndexes } from './user-indexes';

/** Then a start needs to write nothing. */
export async function isPrepared(models: Models): Promise<boolean> {
  const format = await models.meta.findById('format').lean();
  if (format?.version !== FORMAT_VERSION || (format.usersVersion ?? 0) < 3) return false;
  if (!(await models.meta.exists({ _id: 'changes' }))) return false;
  for (const model of Object.values(models) as Model<mongo.Document>[]) {
    if ((await missingIndexes(model)).length > 0) return false;
  }
  return true;
}

export async function prepare({ meta, users, ...others }: Models): Promise<void> {
  const createOnce = { upsert: true, returnDocument: 'after', lean: true } as const;
  const format = await meta.findByIdAndUpdate(
    'format',
    { $setOnInsert: { version: FORMAT_VERSION } },
    createOnce,
  );
  assertKnownFormat(format?.version ?? FORMAT_VERSION);
  // First, so that an older release refuses the store from now on. Each step after this one can
  // be repeated, so a migration that is cut short resumes.
  await meta.updateOne({ _id: 'format' }, { $max: { version: FORMAT_VERSION } });
  await Promise.all([
    createUserIndexes(users),
    ...Object.values(others).map((model) => model.createIndexes()),
  ]);
  if ((format?.usersVersion ?? 0) < 3) {
    await bindProofs(users);
    await meta.updateOne({ _id: 'format' }, { $max: { usersVersion: 3 } });
  }
  // Last, because a running server tries all this again for as long as this document is missing.
  await meta.findByIdAndUpdate(
    'changes',
    { $setOnInsert: { position: 0, recent: [] } },
    createOnce,
  );
}

/** Format 3 stores which address was verified: the last that Galleta wrote, or else the present one. */
async function bindProofs(users: Models['users']): Promise<void> {
  const unbound = { 'galleta.emailVerified': true, 'galleta.verifiedEmail': { $exists: false } };
  const $set = { 'galleta.verifiedEmail': { $ifNull: ['$galleta.emailKey', '$email'] } };
  await users.updateMany(unbound, [{ $set }], { updatePipeline: true });
}
