import type { Counter } from '../../models/records';
import type { Immediate } from '../outages';
import type { CounterRepository } from '../store';
import type { Database } from './database';
import { Table } from './table';

const INCREMENT = `
  INSERT INTO counters VALUES (?, 1, ?) ON CONFLICT DO UPDATE SET
    count = iif(expiresAt > ?, count + 1, 1),
    expiresAt = iif(expiresAt > ?, expiresAt, excluded.expiresAt)
  RETURNING *`;

export function sqliteCounters(db: Database): Immediate<CounterRepository> {
  const table = new Table<Counter>(db, 'counters');
  return {
    increment(key, now, window) {
      const [counter] = table.query(INCREMENT, key, now + window, now, now);
      if (!counter) throw new Error('The upsert returned no counter');
      return counter;
    },
    findLive: (keys, now) => table.selectIn('key', keys).filter(({ expiresAt }) => expiresAt > now),
    delete(keys) {
      table.deleteIn('key', keys);
    },
    deleteExpired: table.deleteExpired,
  };
}
