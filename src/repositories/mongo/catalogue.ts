import type { mongo } from 'mongoose';
import { withoutUndefined } from '../../lib/objects';
import type { CatalogueRepository } from '../store';
import { withoutEmptyOperators, isDuplicate } from './driver';
import { randomSecret } from '../../lib/secrets';
import { mongoVersioned, IS_DRAFT } from './versioned';

export function mongoCatalogue<Entry extends object>(
  collection: Pick<mongo.Collection, 'db' | 'collectionName'>,
  key: keyof Entry & string,
  draftOf: (name: string) => Entry,
): CatalogueRepository<Entry> {
  const documents = collection.db.collection(collection.collectionName);
  const named = (name: unknown): mongo.Document => ({ _id: name });
  const fieldsOf = (entry: Partial<Entry>): mongo.Document =>
    withoutUndefined({ ...entry, [key]: undefined });
  return {
    ...mongoVersioned(collection, (name) => fieldsOf(draftOf(name))),
    async list() {
      const found = await documents
        .find({ version: { $not: IS_DRAFT } }, { sort: { _id: 1 }, projection: { version: 0 } })
        .toArray();
      return found.map(({ _id, ...fields }) => ({ [key]: _id, ...fields }) as Entry);
    },
    async insert(entry) {
      const fields = { ...fieldsOf(entry), version: randomSecret(9) };
      try {
        await documents.replaceOne({ ...named(entry[key]), version: IS_DRAFT }, fields, {
          upsert: true,
        });
        return true;
      } catch (error) {
        if (isDuplicate(error)) return false;
        throw error;
      }
    },
    async update(name, changes) {
      const update = withoutEmptyOperators({ $set: fieldsOf(changes) });
      if (!update) return (await documents.findOne(named(name))) !== null;
      return (await documents.updateOne(named(name), update)).matchedCount > 0;
    },
  };
}
