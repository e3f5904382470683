import os from 'node:os';
import { Mongoose, type Connection, type ConnectOptions } from 'mongoose';
import { causeOf, SetupError } from '../../errors';
import { waitAtMost, withDeadline } from '../../lib/deadline';
import { modelsOn, type Models } from '../../models';
import { guard } from '../guard';
import type { Permission, Role } from '../../models/records';
import { assertKnownFormat, FORMAT_VERSION, type Store } from '../store';
import { mongoAudit } from './audit';
import { mongoCatalogue } from './catalogue';
import { mongoChanges } from './changes';
import { mongoCounters } from './counters';
import { mongoLinks } from './links';
import { mongoSessions } from './sessions';
import { createUserIndexes } from './user-indexes';
import { mongoUsers } from './users';

const CALL_DEADLINE = 5000;

const OPTIONS: ConnectOptions = {
  autoIndex: false,
  autoCreate: false,
  bufferCommands: false,
  // With the default write concern, a killed mongod can lose a write that it acknowledged.
  writeConcern: { w: 'majority', journal: true },
  // A secondary could still show a session that has ended.
  readPreference: 'primary',
  serverSelectionTimeoutMS: 4000,
  connectTimeoutMS: 4000,
  heartbeatFrequencyMS: 2000,
  maxPoolSize: 20,
  // The driver would otherwise use import(), which fails inside a host application's Jest tests.
  runtimeAdapters: { os },
};

export async function openMongoStore(url: string, dbName: string | undefined): Promise<Store> {
  const connection = await connect(url, dbName).catch((error: unknown) => {
    if (error instanceof SetupError) throw error;
    throw new SetupError(
      `Cannot use MongoDB (see MONGO_URL): ${withoutPassword(causeOf(error), url)}`,
    );
  });
  const models = modelsOn(connection);
  return {
    description: `MongoDB at ${connection.host}:${connection.port}, database ${connection.name}`,
    users: guard(mongoUsers(models.users), limit),
    sessions: guard(mongoSessions(models.sessions), limit),
    roles: guard(mongoCatalogue<Role>(models.roles.collection, 'name'), limit),
    permissions: guard(mongoCatalogue<Permission>(models.permissions.collection, 'code'), limit),
    links: guard(mongoLinks(models.links), limit),
    counters: guard(mongoCounters(models.counters), limit),
    audit: guard(mongoAudit(models.audit), limit),
    changes: guard(
      mongoChanges(models.meta, () => prepare(models)),
      limit,
    ),
    close: () => waitAtMost(connection.close(), CALL_DEADLINE),
  };
}

/** The driver's own timeouts add up over its retries, so each call gets one deadline here. */
const limit = (result: unknown): Promise<unknown> =>
  withDeadline(Promise.resolve(result), CALL_DEADLINE, () => {
    throw new Error(`MongoDB did not answer within ${CALL_DEADLINE} ms`);
  });

async function connect(url: string, dbName: string | undefined): Promise<Connection> {
  // A Mongoose of our own: the host application's connections, plugins and settings stay apart.
  const mongoose = new Mongoose();
  const open = (options: ConnectOptions): Promise<Connection> =>
    mongoose.createConnection(url, { ...OPTIONS, dbName, ...options }).asPromise();

  // Indexing a large collection takes a while, so this connection has no socket timeout.
  const setup = await open({});
  try {
    await prepare(modelsOn(setup));
  } finally {
    await setup.close();
  }
  return open({ socketTimeoutMS: 2 * CALL_DEADLINE });
}

async function prepare({ meta, users, sessions, counters, audit }: Models): Promise<void> {
  const createOnce = { upsert: true, returnDocument: 'after', lean: true } as const;
  const format = await meta.findByIdAndUpdate(
    'format',
    { $setOnInsert: { version: FORMAT_VERSION } },
    createOnce,
  );
  assertKnownFormat(format?.version ?? FORMAT_VERSION);
  await Promise.all([
    createUserIndexes(users),
    ...[sessions, counters, audit].map((model) => model.createIndexes()),
  ]);
  // Last, because a running server tries all this again for as long as this document is missing.
  await meta.findByIdAndUpdate(
    'changes',
    { $setOnInsert: { position: 0, recent: [] } },
    createOnce,
  );
}

/** A badly escaped password can be read as a host name, and so turn up in the driver's message. */
function withoutPassword(message: string, url: string): string {
  const password = /\/\/[^:]*:(.*)@/.exec(url)?.[1] ?? '';
  if (/[@/:?#[\]]/.test(password)) return 'percent-encode the special characters in its password';
  return password ? message.replaceAll(password, '***') : message;
}
