import type { Model, mongo } from 'mongoose';
import { withoutUndefined } from '../../lib/objects';
import { randomSecret } from '../../lib/secrets';
import type { CatalogueRepository } from '../store';
import { isDuplicate } from './driver';
import { IS_DRAFT, mongoVersioned } from './versioned';

export function mongoCatalogue<Entry extends object>(
  { db, modelName }: Pick<Model<unknown>, 'db' | 'modelName'>,
  key: keyof Entry & string,
  draftOf: (name: string) => Entry,
): CatalogueRepository<Entry> {
  const model = db.model<{ _id: string; version?: string }>(modelName);
  const fieldsOf = (entry: Partial<Entry>): mongo.Document =>
    withoutUndefined({ ...entry, [key]: undefined });
  return {
    ...mongoVersioned(model, (name) => fieldsOf(draftOf(name))),
    async list() {
      const found = await model
        .find({ version: { $not: IS_DRAFT } }, '-version')
        .sort({ _id: 1 })
        .lean();
      return found.map(({ _id, ...fields }) => ({ [key]: _id, ...fields }) as Entry);
    },
    async insert(entry) {
      const fields = { ...fieldsOf(entry), version: randomSecret(9) };
      try {
        await model.replaceOne({ _id: String(entry[key]), version: IS_DRAFT }, fields, {
          upsert: true,
        });
        return true;
      } catch (error) {
        if (isDuplicate(error)) return false;
        throw error;
      }
    },
    async update(name, changes) {
      return (await model.findByIdAndUpdate(name, fieldsOf(changes)).lean()) !== null;
    },
  };
}
