import { existsSync } from 'node:fs';
import { SetupError } from '../errors';
import { printable } from '../lib/output';
import { keyOf } from '../lib/text';
import { NEVER } from '../models/records';
import { embeddedFileIn, openStore } from '../repositories/open-store';
import type { Repositories } from '../repositories/store';
import { EVERYTHING } from '../services/change-feed';
import { Finisher } from '../services/journal/finisher';
import { batchesOf } from '../services/paging';
import { Arrivals, loadLuggage, packAll } from './luggage';
import { withServices } from './with-services';

/** Changes nothing in the embedded store but to finish what was cut short. It can be run again: what is already there is skipped. */
export function moveToMongo(): Promise<void> {
  return withServices(async (services) => {
    const { config, store: target, feed } = services;
    const file = embeddedFileIn(config.store.dataDir);
    if (!config.store.mongoUrl) throw new SetupError('Set MONGO_URL to the MongoDB to move to');
    if (!existsSync(file)) {
      throw new SetupError(`There is no embedded store at ${file}; see DATA_DIR`);
    }
    const source = await openStore({ ...config.store, mongoUrl: undefined });
    try {
      console.log(`From ${source.description}\nTo ${target.description}`);
      await new Finisher({ ...services, store: source }).finishOverdue(NEVER);
      await feed.announcing(EVERYTHING, async () => {
        await copyPolicy(source, target);
        const arrivals = await copyUsers(source, target);
        for (const summary of await arrivals.unpack(services, { source })) console.log(summary);
        await copyAudit(source, target);
        await copyDeliveries(source, target);
      });
    } finally {
      await source.close();
    }
  });
}

async function copyPolicy(source: Repositories, target: Repositories): Promise<void> {
  const [permissions, roles] = await Promise.all([source.permissions.list(), source.roles.list()]);
  for (const { code, ...fields } of permissions) {
    if (!(await target.permissions.insert({ code, ...fields }))) {
      await target.permissions.update(code, fields);
    }
  }
  for (const { name, ...fields } of roles) {
    if (!(await target.roles.insert({ name, ...fields }))) await target.roles.update(name, fields);
  }
  console.log(`${roles.length} roles and ${permissions.length} permissions`);
}

async function copyUsers(source: Repositories, target: Repositories): Promise<Arrivals> {
  const luggage = await loadLuggage();
  const arrivals = new Arrivals(luggage);
  let moved = 0;
  for await (const batch of batchesOf((page) => source.users.list(page))) {
    const holders = await target.users.findByLogin(
      'email',
      batch.map(({ email }) => email),
    );
    const taken = new Set(holders.map(({ email }) => keyOf('email', email)));
    const missing = batch.filter(({ email }) => !taken.has(keyOf('email', email)));
    const results = await target.users.insertMany(missing);
    const added = new Set(missing.filter((_user, index) => results[index] === true));
    // Read back, so that the count is of what is really there.
    const ids = batch.map(({ id }) => id);
    const arrived = new Map((await target.users.findByIds(ids)).map((user) => [user.id, user]));
    moved += arrived.size;
    const sharesOf = await packAll(luggage, source, ids);
    for (const user of batch) {
      arrivals.add(sharesOf(user.id), arrived.get(user.id), added.has(user));
    }
    for (const { email } of batch.filter(({ id }) => !arrived.has(id))) {
      console.error(
        `Not moved: ${printable(email)}. Another account in MongoDB has its email or username.`,
      );
      process.exitCode = 1;
    }
  }
  console.log(`${moved} accounts`);
  return arrivals;
}

async function copyAudit(source: Repositories, target: Repositories): Promise<void> {
  let moved = 0;
  for await (const batch of batchesOf((page) => source.audit.list(page))) {
    await target.audit.insertMany(batch);
    moved += batch.length;
  }
  console.log(`${moved} audit events`);
}

async function copyDeliveries(source: Repositories, target: Repositories): Promise<void> {
  let moved = 0;
  for await (const batch of batchesOf((page) => source.deliveries.list(page))) {
    for (const delivery of batch) await target.deliveries.insert(delivery);
    moved += batch.length;
  }
  if (moved > 0) console.log(`${moved} undelivered events`);
}
