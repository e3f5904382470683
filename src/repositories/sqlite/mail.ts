import type { MailJob } from '../../models/records';
import type { Immediate } from '../guard';
import type { MailRepository } from '../store';
import { valueOf, type Database } from './database';
import { Table } from './table';

export function sqliteMail(db: Database): Immediate<MailRepository> {
  const table = new Table<MailJob>(db, 'mail', { json: ['client', 'details'] });
  return {
    insert(job) {
      table.insert(job);
    },
    claim(now, until) {
      // Read first, so that an empty queue takes no write lock.
      for (;;) {
        const [job] = table.select('WHERE dueAt <= ? ORDER BY dueAt LIMIT 1', now);
        if (!job) return null;
        if (table.update({ dueAt: until }, { id: job.id, dueAt: job.dueAt })) {
          return { ...job, dueAt: until };
        }
      }
    },
    postpone(id, dueAt, failures) {
      table.update({ dueAt, failures }, { id });
    },
    delete(id) {
      table.delete({ id });
    },
    count: () => Number(valueOf(db, 'SELECT count(*) FROM mail')),
  };
}
