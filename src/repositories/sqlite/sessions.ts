import type { Database } from './database';
import type { Immediate } from '../guard';
import type { Session } from '../../models/records';
import type { SessionRepository } from '../store';
import { Table } from './table';

export function sqliteSessions(db: Database): Immediate<SessionRepository> {
  const table = new Table<Session>(db, 'sessions', { json: ['spentAt'] });
  return {
    insert(session) {
      table.insert(session);
    },
    findByIds: (ids) => table.selectIn('id', ids),
    listByUser: (userId, limit) =>
      table.select('WHERE userId = ? ORDER BY id DESC LIMIT ?', userId, limit),
    renew: (id, generation, renewal) => table.update(renewal, { id, generation }),
    delete: (id) => table.delete({ id }),
    deleteByUser(userId, exceptId = null) {
      table.run('DELETE FROM sessions WHERE userId = ? AND id IS NOT ?', userId, exceptId);
    },
    deleteExpired(now) {
      table.deleteExpired(now);
    },
  };
}
