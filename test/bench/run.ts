// npm run bench [-- current logins scale start import memory]
import { runCommand } from '../support/command';
import { findMongod, startMongod } from '../support/mongod';
import { newEmbeddedStore, newMongoStore } from '../support/stores';
import { current } from './current';
import { importing, memory, start } from './footprint';
import { logins } from './logins';
import { setUp, stopAll } from './rig';
import { scale } from './scale';
import { seed } from './seed';

const PARTS = { current, logins, scale, start, import: importing, memory };

runCommand(async (names) => {
  if (!names.every((name) => name in PARTS))
    throw new Error(`The parts are: ${Object.keys(PARTS).join(', ')}`);
  setUp();
  const mongod = await startMongod(await findMongod());
  process.env.TEST_MONGO_URL = mongod.getUri();
  const stores = Object.entries({ embedded: newEmbeddedStore, MongoDB: newMongoStore }).map(
    ([name, newStore]) => {
      const seeded = {};
      return [name, (rows) => (seeded[rows] ??= seed(newStore(), rows)), newStore];
    },
  );
  try {
    for (const name of names.length > 0 ? names : Object.keys(PARTS)) {
      console.log(`\n${name} ...`);
      console.table(await PARTS[name](stores));
      await stopAll();
    }
  } finally {
    await stopAll();
    await mongod.stop();
  }
});
