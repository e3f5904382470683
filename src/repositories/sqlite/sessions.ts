import type { Session } from '../../models/records';
import type { Immediate } from '../outages';
import { STATUS_FIELDS, type SessionRepository } from '../store';
import type { Database } from './database';
import { Table } from './table';

export function sqliteSessions(db: Database): Immediate<SessionRepository> {
  const table = new Table<Session>(db, 'sessions', {
    json: ['spentAt', 'actor'],
    boolean: ['isTwoFactor'],
  });
  return {
    insert(session) {
      table.insert(session);
    },
    findByIds: (ids) => table.selectIn('id', ids),
    findStatuses: table.readerOf(STATUS_FIELDS),
    listByUser: (userId, page) => table.selectPage(page, ['userId = ?', userId]),
    listImpersonations: () => table.select("WHERE actor != 'null'"),

    renew: (id, generation, renewal) => table.update(renewal, { id, generation }),
    markMany(ids, marks) {
      table.inTransaction(() => ids.map((id) => table.update(marks, { id })));
    },
    delete: (id) => table.delete({ id }),
    deleteByUser(userId, upToId, exceptId) {
      const where = "userId = ? AND id <= ? AND id IS NOT ? AND actor = 'null'";
      table.run(`DELETE FROM sessions WHERE ${where}`, userId, upToId, exceptId);
    },
    deleteExpired: table.deleteExpired,
  };
}
