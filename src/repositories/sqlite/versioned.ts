import { DRAFT } from '../../models/journal';
import type { Immediate } from '../outages';
import type { VersionedRepository } from '../store';
import type { Table } from './table';

export const IS_DRAFT = `ifnull(version, '') GLOB '${DRAFT}*'`;

/** The table must hide its `version` column. */
export function sqliteVersioned<Entry extends object>(
  table: Table<Entry>,
  keyColumn: keyof Entry & string,
  draftOf: (key: string) => Entry,
): Immediate<VersionedRepository> {
  const at = (key: string, version: string | null): Partial<Entry> =>
    ({ [keyColumn]: key, version }) as unknown as Partial<Entry>;
  return {
    insertDraft(key, version) {
      table.insert({ ...draftOf(key), version }, 'IGNORE');
    },
    findVersion(key) {
      const version = table.scalar(`SELECT version FROM ${table.name} WHERE ${keyColumn} = ?`, key);
      return typeof version === 'string' ? version : null;
    },
    updateVersion(key, version, changes) {
      table.update(changes, at(key, version));
    },
    deleteVersion(key, version) {
      table.delete(at(key, version));
    },
    deleteDraftsBefore(version) {
      table.run(`DELETE FROM ${table.name} WHERE version >= ? AND version < ?`, DRAFT, version);
    },
  };
}
