import type { Ticket } from '../../models/records';
import type { Immediate } from '../guard';
import type { LinkRepository } from '../store';
import type { Database } from './database';
import { Table } from './table';

export function sqliteLinks(db: Database): Immediate<LinkRepository> {
  const table = new Table<Ticket>(db, 'links', { json: ['details'] });
  return {
    insert(link) {
      table.insert(link);
    },
    find: (digest) => table.select('WHERE digest = ?', digest)[0] ?? null,
    delete: (digest) => table.delete({ digest }),

    deleteByUser(userId, purposes) {
      table.inTransaction(() => purposes.map((purpose) => table.delete({ userId, purpose })));
    },
    deleteExpired(now) {
      table.deleteExpired(now);
    },
  };
}
