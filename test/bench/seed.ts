import { DatabaseSync } from '@photostructure/sqlite';
import bcrypt from 'bcrypt';
import { parseConfig } from '../../src/config/config';
import { createIdMaker } from '../../src/lib/ids';
import { USER_DEFAULTS } from '../../src/models/records';
import { embeddedFileIn } from '../../src/repositories/open-store';
import { Table } from '../../src/repositories/sqlite/table';
import { wire } from '../../src/wiring';
import { inMongo } from '../support/stores';
import { times } from '../support/visitor';
import { PASSWORD, SESSIONS, SETTINGS } from './rig';

const BATCH = 1000;
const CLIENT = {
  address: '192.0.2.1',
  userAgent:
    'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36',
};

async function insertSessions(store, sessions) {
  if (store.MONGO_URL) {
    await inMongo(store, (db) =>
      db
        .collection('galleta_sessions')
        .insertMany(sessions.map(({ id, ...rest }) => ({ _id: id, ...rest }))),
    );
    return;
  }
  const db = new DatabaseSync(embeddedFileIn(store.DATA_DIR));
  const table = new Table(db, 'sessions', { json: ['spentAt'] });
  table.inTransaction(() => sessions.forEach((session) => table.insert(session)));
  db.close();
}

/**
 * Fills a store with users, each with one session and one audit event. The real services make
 * the rows, which are then written in bulk. Gives 10,000 of the sessions, spread over the rest.
 */
export async function seed(store, rows) {
  const parts = await wire(parseConfig({ ...SETTINGS, ...store }));
  const [sessions, events, sample] = [[], [], []];
  const insertEvents = parts.store.audit.insertMany;
  parts.store.sessions.insert = async (session) => void sessions.push(session);
  parts.store.audit.insertMany = async ([event]) => void events.push(event);
  const [newId, passwordHash] = [createIdMaker(Date), await bcrypt.hash(PASSWORD, 10)];

  for (let first = 0; first < rows; first += BATCH) {
    const users = times(BATCH, (n) => ({
      ...USER_DEFAULTS,
      id: newId(),
      first_name: 'Bench',
      last_name: `User${first + n}`,
      email: `user${first + n}@example.com`,
      role: first + n === 0 ? 'admin' : 'user',
      passwordHash,
    }));
    await parts.store.users.insertMany(users);
    for (const [n, user] of users.entries()) {
      const { access, refresh } = await parts.signIn.admit(
        { user, way: 'application' },
        { kind: 'web', client: CLIENT },
      );
      if (n % (rows / SESSIONS) === 0)
        sample.push({
          id: user.id,
          email: user.email,
          cookie: `coderCookie=${access.value}`,
          refreshToken: refresh.value,
        });
    }
    await insertEvents(events.splice(0));
    await insertSessions(store, sessions.splice(0));
  }
  await parts.close();
  return { store, sessions: sample };
}
