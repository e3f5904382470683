import type { Session } from '../../models/records';
import type { Immediate } from '../guard';
import { STANDING_FIELDS, type SessionRepository } from '../store';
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
    findStandings: table.readerOf(STANDING_FIELDS),
    listByUser: (userId, limit) =>
      table.select('WHERE userId = ? ORDER BY id DESC LIMIT ?', userId, limit),
    listWithActor: () => table.select("WHERE actor != 'null'"),

    renew: (id, generation, renewal) => table.update(renewal, { id, generation }),
    markMany(ids, marks) {
      table.inTransaction(() => ids.map((id) => table.update(marks, { id })));
    },
    delete: (id) => table.delete({ id }),
    deleteByUser(userId, exceptId = null) {
      table.run('DELETE FROM sessions WHERE userId = ? AND id IS NOT ?', userId, exceptId);
    },
    deleteExpired(now) {
      table.deleteExpired(now);
    },
  };
}
