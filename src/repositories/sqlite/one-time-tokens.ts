import type { OneTimeToken } from '../../models/records';
import type { Immediate } from '../outages';
import type { OneTimeTokenRepository } from '../store';
import type { Database } from './database';
import { Table } from './table';

export function sqliteOneTimeTokens(db: Database): Immediate<OneTimeTokenRepository> {
  const table = new Table<OneTimeToken>(db, 'links', { json: ['details'] });
  return {
    insert(token) {
      table.insert(token);
    },
    find: (digest) => table.selectOne('WHERE digest = ?', digest),
    delete: (digest) => table.delete({ digest }),

    deleteByUser(userId, purposes) {
      table.inTransaction(() => purposes.map((purpose) => table.delete({ userId, purpose })));
    },
    deleteExpired: table.deleteExpired,
  };
}
