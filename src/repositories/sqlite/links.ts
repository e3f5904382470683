import type { Database } from './database';
import type { Immediate } from '../guard';
import type { MailLink } from '../../models/records';
import type { LinkRepository } from '../store';
import { Table } from './table';

export function sqliteLinks(db: Database): Immediate<LinkRepository> {
  const table = new Table<MailLink>(db, 'links');
  return {
    insert(link) {
      table.insert(link);
    },
    find: (digest) => table.select('WHERE digest = ?', digest)[0] ?? null,
    delete: (digest) => table.delete({ digest }),
    deleteExpired(now) {
      table.deleteExpired(now);
    },
  };
}
