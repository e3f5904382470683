import type { Database } from 'better-sqlite3';
import type { Immediate } from '../guard';
import type { Counter } from '../../models/records';
import type { CounterRepository } from '../store';
import { Table } from './table';

const INCREMENT = `
  INSERT INTO counters VALUES (@key, 1, @end) ON CONFLICT DO UPDATE SET
    count = iif(expiresAt > @now, count + 1, 1),
    expiresAt = iif(expiresAt > @now, expiresAt, @end)
  RETURNING *`;

export function sqliteCounters(db: Database): Immediate<CounterRepository> {
  const table = new Table<Counter>(db, 'counters');
  return {
    increment(key, now, window) {
      const [counter] = table.query(INCREMENT, { key, now, end: now + window });
      if (!counter) throw new Error('The upsert returned no counter');
      return counter;
    },
    findLive: (keys, now) => table.selectIn('key', keys).filter(({ expiresAt }) => expiresAt > now),
    delete(keys) {
      table.run(
        'DELETE FROM counters WHERE key IN (SELECT value FROM json_each(?))',
        JSON.stringify(keys),
      );
    },
    deleteExpired(now) {
      table.deleteExpired(now);
    },
  };
}
