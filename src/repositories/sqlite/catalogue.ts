import type { Immediate } from '../guard';
import type { CatalogueRepository } from '../store';
import type { Table } from './table';

export function sqliteCatalogue<Entry extends object>(
  table: Table<Entry>,
  key: keyof Entry & string,
): Immediate<CatalogueRepository<Entry>> {
  const named = (name: string): Partial<Entry> => ({ [key]: name }) as Partial<Entry>;
  return {
    list: () => table.select(`ORDER BY ${key}`),
    insert: (entry) => table.insert(entry, 'IGNORE'),
    update: (name, changes) => table.update(changes, named(name)),
    delete: (name) => table.delete(named(name)),
  };
}
