import { Mongoose, type Connection, type ConnectOptions } from 'mongoose';
import { causeOf, SetupError } from '../../errors';
import { waitAtMost, withDeadline } from '../../lib/deadline';
import { modelsOn, type Models } from '../../models';
import { blankPermission, blankRole } from '../../models/built-ins';
import type { MailJob } from '../../models/records';
import { guard } from '../guard';
import { assertKnownFormat, FORMAT_VERSION, type Repositories, type Store } from '../store';
import { mongoAudit } from './audit';
import { mongoCatalogue } from './catalogue';
import { mongoChanges } from './changes';
import { CALL_DEADLINE, planConnection, type ConnectionPlan } from './connection-options';
import { mongoCounters } from './counters';
import { mongoDeliveries } from './deliveries';
import { explainFailure } from './explain-failure';
import { despiteFakeTimers } from './fake-timers';
import { mongoJournal } from './journal';
import { mongoOneTimeTokens } from './one-time-tokens';
import { mongoInvitations, mongoMemberships, mongoOrgs } from './orgs';
import { mongoQueue } from './queue';
import { mongoSessions } from './sessions';
import { createUserIndexes } from './user-indexes';
import { foreseeRefusals } from './user-rules';
import { mongoUsers } from './users';

export async function openMongoStore(url: string, dbName: string | undefined): Promise<Store> {
  const plan = planConnection(url);
  const connection = await despiteFakeTimers(connect(plan, dbName)).catch((error: unknown) => {
    if (error instanceof SetupError) throw error;
    throw new SetupError(
      `Cannot use MongoDB (see MONGO_URL): ${explainFailure(causeOf(error), url)}`,
    );
  });
  const models = modelsOn(connection);
  const foreseen = await limit(() => foreseeRefusals(models)).catch((error: unknown) => [
    `Could not read the rules on users: ${causeOf(error)}`,
  ]);
  return {
    description: `MongoDB at ${connection.host}:${connection.port}, database ${connection.name}`,
    warnings: [...plan.warnings, ...foreseen],
    ...mongoRepositories(models),

    close: () => despiteFakeTimers(waitAtMost(connection.close(), CALL_DEADLINE)),
  };
}

export function mongoRepositories(models: Models): Repositories {
  return {
    users: guard(mongoUsers(models.users), limit),
    sessions: guard(mongoSessions(models.sessions), limit),
    roles: guard(mongoCatalogue(models.roles, 'name', blankRole), limit),
    permissions: guard(mongoCatalogue(models.permissions, 'code', blankPermission), limit),
    oneTimeTokens: guard(mongoOneTimeTokens(models.oneTimeTokens), limit),
    mail: guard(mongoQueue<MailJob>(models.mail, { details: {} }), limit),
    deliveries: guard(mongoDeliveries(models.deliveries), limit),
    counters: guard(mongoCounters(models.counters), limit),
    audit: guard(mongoAudit(models.audit), limit),
    journal: guard(mongoJournal(models.journal), limit),
    orgs: guard(mongoOrgs(models.orgs), limit),
    memberships: guard(mongoMemberships(models.memberships), limit),
    invitations: guard(mongoInvitations(models.invitations), limit),
    changes: guard(
      mongoChanges(models.meta, () => prepare(models)),
      limit,
    ),
  };
}

/** The driver's own timeouts add up over its retries, so each call gets one deadline here. */
const limit = <Result>(call: () => Result): Promise<Awaited<Result>> =>
  despiteFakeTimers(
    withDeadline(Promise.resolve(call()), CALL_DEADLINE, () => {
      throw new Error(`MongoDB did not answer within ${CALL_DEADLINE} ms`);
    }),
  );

async function connect(
  { url, options }: ConnectionPlan,
  dbName: string | undefined,
): Promise<Connection> {
  // A Mongoose of our own: the host application's connections, plugins and settings stay apart.
  const mongoose = new Mongoose();
  const open = (more: ConnectOptions): Promise<Connection> =>
    mongoose.createConnection(url, { ...options, dbName, ...more }).asPromise();

  // Indexing a large collection takes a while, so this connection has no socket timeout.
  const setup = await open({ socketTimeoutMS: 0, minPoolSize: 0 });
  try {
    await prepare(modelsOn(setup));
  } finally {
    await setup.close();
  }
  return open({});
}

async function prepare({
  meta,
  users,
  orgs,
  memberships,
  invitations,
  sessions,
  oneTimeTokens,
  mail,
  deliveries,
  counters,
  audit,
}: Models): Promise<void> {
  const createOnce = { upsert: true, returnDocument: 'after', lean: true } as const;
  const format = await meta.findByIdAndUpdate(
    'format',
    { $setOnInsert: { version: FORMAT_VERSION } },
    createOnce,
  );
  assertKnownFormat(format?.version ?? FORMAT_VERSION);
  // First, so that an older release refuses the store from now on. Each step after this one can
  // be repeated, so a migration that is cut short resumes.
  await meta.updateOne({ _id: 'format' }, { $max: { version: FORMAT_VERSION } });
  await Promise.all([
    createUserIndexes(users),
    ...[
      sessions,
      oneTimeTokens,
      orgs,
      memberships,
      invitations,
      mail,
      deliveries,
      counters,
      audit,
    ].map((model) => model.createIndexes()),
  ]);
  if ((format?.usersVersion ?? 0) < 3) {
    await bindProofs(users);
    await meta.updateOne({ _id: 'format' }, { $max: { usersVersion: 3 } });
  }
  // Last, because a running server tries all this again for as long as this document is missing.
  await meta.findByIdAndUpdate(
    'changes',
    { $setOnInsert: { position: 0, recent: [] } },
    createOnce,
  );
}

/** Format 3 stores which address was verified: the last that Galleta wrote, or else the present one. */
async function bindProofs(users: Models['users']): Promise<void> {
  const unbound = { 'galleta.emailVerified': true, 'galleta.verifiedEmail': { $exists: false } };
  const $set = { 'galleta.verifiedEmail': { $ifNull: ['$galleta.emailKey', '$email'] } };
  await users.updateMany(unbound, [{ $set }], { updatePipeline: true });
}
