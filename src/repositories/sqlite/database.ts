import { DatabaseSync, type DatabaseSyncInstance } from '@photostructure/sqlite';
import { propertyOf } from '../../errors';

export type Database = DatabaseSyncInstance;

const SQLITE_BUSY = 5;

export const connect = (file: string): Database => new DatabaseSync(file, { timeout: 3000 });

/** Another connection holds the lock. The low byte of an extended code is its kind. */
export const isBusy = (error: unknown): boolean =>
  (Number(propertyOf(error, 'errcode')) & 0xff) === SQLITE_BUSY;

/** The first column of the first row. */
export function valueOf(db: Database, sql: string): unknown {
  return Object.values(db.prepare(sql).get() as object)[0];
}

/** Takes the write lock first, so that what `work` reads still holds when it writes. */
export function inTransaction<Result>(db: Database, work: () => Result): Result {
  db.exec('BEGIN IMMEDIATE');
  try {
    const result = work();
    db.exec('COMMIT');
    return result;
  } catch (error) {
    // After some faults, such as a full disk, SQLite has already rolled back.
    if (db.isTransaction) db.exec('ROLLBACK');
    throw error;
  }
}
