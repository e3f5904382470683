import type { mongo } from 'mongoose';
import { DRAFT } from '../../models/journal';
import type { VersionedRepository } from '../store';
import { ignoreDuplicate } from './driver';

export const IS_DRAFT = new RegExp(`^${DRAFT}`);

/** `draftOf` gives the fields of a draft, but for its key and version. */
export function mongoVersioned(
  { db, collectionName }: Pick<mongo.Collection, 'db' | 'collectionName'>,
  draftOf: (key: string) => object,
): VersionedRepository {
  const collection = db.collection<{ _id: string; version?: string | null }>(collectionName);
  return {
    async insertDraft(key, version) {
      await collection.insertOne({ ...draftOf(key), _id: key, version }).catch(ignoreDuplicate);
    },
    async findVersion(key) {
      return (await collection.findOne({ _id: key }))?.version ?? null;
    },
    async updateVersion(key, version, changes) {
      await collection.updateOne({ _id: key, version }, { $set: changes });
    },
    async deleteVersion(key, version) {
      await collection.deleteOne({ _id: key, version });
    },
    async deleteDraftsBefore(version) {
      await collection.deleteMany({ version: { $gte: DRAFT, $lt: version } });
    },
  };
}
