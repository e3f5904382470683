import type { JournalEntry } from '../../models/journal';
import type { Immediate } from '../outages';
import type { JournalRepository } from '../store';
import type { Database } from './database';
import { Table, whereGiven } from './table';

const HAS_LOCK =
  'EXISTS (SELECT 1 FROM json_each(locks) WHERE value IN (SELECT value FROM json_each(?)))';

export function sqliteJournal(db: Database): Immediate<JournalRepository> {
  const table = new Table<JournalEntry>(db, 'journal', { json: ['locks', 'plan'] });
  return {
    insert(entry) {
      table.insert(entry);
    },
    list({ id, locks, actorId, dueBy }) {
      const { sql, values } = whereGiven([
        ['id = ?', id],
        [HAS_LOCK, locks && JSON.stringify(locks)],
        ['actorId = ?', actorId],
        ['dueAt <= ?', dueBy],
      ]);
      return table.select(`${sql} ORDER BY id`, ...values);
    },
    update: (id, changes) => table.update(changes, { id }),
    cancel: (id) => table.delete({ id, plan: null }),
    delete(id) {
      table.delete({ id });
    },
  };
}
