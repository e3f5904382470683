import fs from 'node:fs';
import path from 'node:path';
import { causeOf, SetupError } from '../../errors';
import { MINUTE } from '../../lib/clock';
import { makeDataFolder } from '../../lib/data-folder';
import { blankPermission, blankRole } from '../../models/built-ins';
import type { MailJob, Permission, Role } from '../../models/records';
import { guard, type Immediate } from '../guard';
import type { Repositories, Store } from '../store';
import { sqliteAudit } from './audit';
import { sqliteCatalogue } from './catalogue';
import { sqliteChanges } from './changes';
import { sqliteCounters } from './counters';
import { connect, whenUnlocked, type Database } from './database';
import { sqliteDeliveries } from './deliveries';
import { sqliteJournal } from './journal';
import { sqliteOneTimeTokens } from './one-time-tokens';
import { sqliteInvitations, sqliteMemberships, sqliteOrgs } from './orgs';
import { sqliteQueue } from './queue';
import { migrate } from './schema';
import { sqliteSessions } from './sessions';
import { Table } from './table';
import { sqliteUsers } from './users';

export const IN_MEMORY = ':memory:';

const patient = <Repository extends object>(repository: Immediate<Repository>): Repository =>
  guard<Repository>(repository, whenUnlocked);

export async function openSqliteStore(file: string): Promise<Store> {
  const db = await openDatabase(file).catch((error: unknown) => {
    if (error instanceof SetupError) throw error;
    throw new SetupError(`Cannot open ${file} (see DATA_DIR): ${causeOf(error)}`);
  });

  return {
    description: `embedded SQLite at ${file}`,
    warnings: [],
    ...sqliteRepositories(db),

    close() {
      if (db.isOpen) db.close();
      return Promise.resolve();
    },
  };
}

export function sqliteRepositories(db: Database): Repositories {
  const roles = new Table<Role>(db, 'roles', {
    json: ['permissions', 'declared'],
    hidden: ['version'],
  });
  const permissions = new Table<Permission>(db, 'permissions', { hidden: ['version'] });
  return {
    users: patient<Store['users']>(sqliteUsers(db)),
    sessions: patient<Store['sessions']>(sqliteSessions(db)),
    roles: patient<Store['roles']>(sqliteCatalogue(roles, 'name', blankRole)),
    permissions: patient<Store['permissions']>(
      sqliteCatalogue(permissions, 'code', blankPermission),
    ),
    oneTimeTokens: patient<Store['oneTimeTokens']>(sqliteOneTimeTokens(db)),
    mail: patient<Store['mail']>(
      sqliteQueue(new Table<MailJob>(db, 'mail', { json: ['client', 'details'] })),
    ),
    deliveries: patient<Store['deliveries']>(sqliteDeliveries(db)),
    counters: patient<Store['counters']>(sqliteCounters(db)),
    audit: patient<Store['audit']>(sqliteAudit(db)),
    orgs: patient<Store['orgs']>(sqliteOrgs(db)),
    memberships: patient<Store['memberships']>(sqliteMemberships(db)),
    invitations: patient<Store['invitations']>(sqliteInvitations(db)),
    journal: patient<Store['journal']>(sqliteJournal(db)),
    changes: patient<Store['changes']>(sqliteChanges(db)),
  };
}

async function openDatabase(file: string): Promise<Database> {
  if (file !== IN_MEMORY) {
    makeDataFolder(path.dirname(file));
    // Only a missing file is touched: closing an open one would drop this process's locks on it.
    if (!fs.existsSync(file)) fs.writeFileSync(file, '', { flag: 'a', mode: 0o600 });
  }
  const db = connect(file);
  try {
    // Two processes may start together, and one may be migrating.
    await whenUnlocked(() => {
      db.exec('PRAGMA journal_mode = WAL');
      // A write is on the disk before it is acknowledged.
      db.exec('PRAGMA synchronous = FULL');
      migrate(db);
    }, MINUTE);
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}
