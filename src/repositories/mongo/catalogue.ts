import type { Collection, mongo } from 'mongoose';
import { withoutUndefined } from '../../lib/objects';
import type { CatalogueRepository } from '../store';
import { withoutEmptyOperators } from './driver';

export function mongoCatalogue<Entry extends object>(
  collection: Collection,
  key: keyof Entry & string,
): CatalogueRepository<Entry> {
  const named = (name: unknown): mongo.Document => ({ _id: name });
  const fieldsOf = (entry: Partial<Entry>): mongo.Document =>
    withoutUndefined({ ...entry, [key]: undefined });
  return {
    async list() {
      const documents = await collection.find({}, { sort: { _id: 1 } }).toArray();
      return documents.map(({ _id, ...fields }) => ({ [key]: _id, ...fields }) as Entry);
    },
    async insert(entry) {
      const update = { $setOnInsert: { ...named(entry[key]), ...fieldsOf(entry) } };
      return (
        (await collection.updateOne(named(entry[key]), update, { upsert: true })).upsertedCount > 0
      );
    },
    async update(name, changes) {
      const update = withoutEmptyOperators({ $set: fieldsOf(changes) });
      if (!update) return (await collection.findOne(named(name))) !== null;
      return (await collection.updateOne(named(name), update)).matchedCount > 0;
    },
    async delete(name) {
      return (await collection.deleteOne(named(name))).deletedCount > 0;
    },
  };
}
