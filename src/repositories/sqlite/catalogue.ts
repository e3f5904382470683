import { randomSecret } from '../../lib/secrets';
import type { Immediate } from '../outages';
import type { CatalogueRepository } from '../store';
import type { Table } from './table';
import { IS_DRAFT, sqliteVersioned } from './versioned';

export function sqliteCatalogue<Entry extends object>(
  table: Table<Entry>,
  key: keyof Entry & string,
  draftOf: (name: string) => Entry,
): Immediate<CatalogueRepository<Entry>> {
  const named = (name: string): Partial<Entry> => ({ [key]: name }) as Partial<Entry>;
  return {
    ...sqliteVersioned(table, key, draftOf),
    list: () => table.select(`WHERE NOT ${IS_DRAFT} ORDER BY ${key}`),
    insert: (entry) =>
      table.inTransaction(() => {
        table.run(`DELETE FROM ${table.name} WHERE ${key} = ? AND ${IS_DRAFT}`, entry[key]);
        return table.insert({ ...entry, version: randomSecret(9) }, 'IGNORE');
      }),
    update: (name, changes) => table.update(changes, named(name)),
  };
}
