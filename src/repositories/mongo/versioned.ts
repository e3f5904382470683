import type { Model } from 'mongoose';
import { DRAFT } from '../../models/journal';
import type { VersionedRepository } from '../store';
import { insertNew } from './driver';

export const IS_DRAFT = new RegExp(`^${DRAFT}`);

/** `draftOf` gives the fields of a draft, but for its key and version. */
export function mongoVersioned(
  { db, modelName }: Pick<Model<unknown>, 'db' | 'modelName'>,
  draftOf: (key: string) => object,
): VersionedRepository {
  const model = db.model<{ _id: string; version?: string | null }>(modelName);
  return {
    async insertDraft(key, version) {
      const draft = { ...draftOf(key), id: key, version };
      await insertNew(model, [draft]);
    },
    async findVersion(key) {
      return (await model.findOne({ _id: key }).lean())?.version ?? null;
    },
    async updateVersion(key, version, changes) {
      await model.updateOne({ _id: key, version }, { $set: changes });
    },
    async deleteVersion(key, version) {
      await model.deleteOne({ _id: key, version });
    },
    async deleteDraftsBefore(version) {
      await model.deleteMany({ version: { $gte: DRAFT, $lt: version } });
    },
  };
}
