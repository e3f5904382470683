import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf, SetupError } from '../../errors';
import { guard } from '../guard';
import type { Permission, Role } from '../../models/records';
import type { Store } from '../store';
import { sqliteAudit } from './audit';
import { sqliteCatalogue } from './catalogue';
import { sqliteChanges } from './changes';
import { sqliteCounters } from './counters';
import { connect, isBusy, type Database } from './database';
import { sqliteLinks } from './links';
import { migrate } from './schema';
import { sqliteSessions } from './sessions';
import { Table } from './table';
import { sqliteUsers } from './users';

export const IN_MEMORY = ':memory:';

export async function openSqliteStore(file: string): Promise<Store> {
  const db = await openDatabase(file).catch((error: unknown) => {
    if (error instanceof SetupError) throw error;
    throw new SetupError(`Cannot open ${file} (see DATA_DIR): ${causeOf(error)}`);
  });
  const roles = new Table<Role>(db, 'roles', { json: ['permissions', 'declared'] });
  return {
    description: `embedded SQLite at ${file}`,
    users: guard<Store['users']>(sqliteUsers(db)),
    sessions: guard<Store['sessions']>(sqliteSessions(db)),
    roles: guard<Store['roles']>(sqliteCatalogue(roles, 'name')),
    permissions: guard<Store['permissions']>(
      sqliteCatalogue(new Table<Permission>(db, 'permissions'), 'code'),
    ),
    links: guard<Store['links']>(sqliteLinks(db)),
    counters: guard<Store['counters']>(sqliteCounters(db)),
    audit: guard<Store['audit']>(sqliteAudit(db)),
    changes: guard<Store['changes']>(sqliteChanges(db)),
    close() {
      if (db.isOpen) db.close();
      return Promise.resolve();
    },
  };
}

async function openDatabase(file: string): Promise<Database> {
  if (file !== IN_MEMORY) {
    fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
    // Only a missing file is touched: closing an open one would drop this process's locks on it.
    if (!fs.existsSync(file)) fs.writeFileSync(file, '', { flag: 'a', mode: 0o600 });
  }
  const db = connect(file);
  try {
    await useWriteAheadLog(db);
    // A write is on the disk before it is acknowledged.
    db.exec('PRAGMA synchronous = FULL');
    migrate(db);
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

/** SQLite does not wait for this lock by itself, and two processes may start together. */
async function useWriteAheadLog(db: Database, triesLeft = 50): Promise<void> {
  try {
    db.exec('PRAGMA journal_mode = WAL');
  } catch (error) {
    if (!isBusy(error) || triesLeft === 0) throw error;
    await sleep(20);
    await useWriteAheadLog(db, triesLeft - 1);
  }
}


