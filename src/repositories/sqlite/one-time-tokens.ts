import type { OneTimeToken } from '../../models/records';
import type { Immediate } from '../guard';
import type { OneTimeTokenRepository } from '../store';
import type { Database } from './database';
import { Table } from './table';

export function sqliteOneTimeTokens(db: Database): Immediate<OneTimeTokenRepository> {
  const table = new Table<OneTimeToken>(db, 'links', { json: ['details'] });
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
