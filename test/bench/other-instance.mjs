// A second instance on the store. Each line of input, "WORK RATE SECONDS", makes it change things.
import fs from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseConfig } from '../../dist/config/config.js';
import { startGalleta } from '../../dist/start.js';

const { store, feed } = await startGalleta(parseConfig(process.env), []);
const { spareSessionIds, userIds } = JSON.parse(fs.readFileSync(process.argv[2], 'utf8'));
let made = 0;

const WORK = {
  // What a reader sees of edits and logouts. Whole requests would not fit on the load's core.
  async users(n) {
    const id = n % 2 ? userIds[(n * 7919) % userIds.length] : spareSessionIds.pop();
    const wasFound = await (n % 2
      ? feed.announcing(`user:${id}`, () => store.users.update(id, { last_name: `Changed${n}` }))
      : feed.announcing(`session:${id}`, () => store.sessions.delete(id)));
    if (!wasFound) throw new Error('That changed nothing');
  },
  announcements: (n) => feed.announcing(`session:${String(n).padStart(24, '0')}`, () => undefined),
};

console.log('Galleta is ready');
for await (const line of createInterface(process.stdin)) {
  const [work, rate, seconds] = line.split(' ');
  const [startedAt, underWay, before] = [performance.now(), new Set(), made];
  const elapsed = () => (performance.now() - startedAt) / 1000;
  while (elapsed() < seconds) {
    if (underWay.size >= 64) await Promise.race(underWay);
    else if (made - before > rate * elapsed()) await sleep(2);
    else {
      const change = WORK[work](made++).then(() => underWay.delete(change));
      underWay.add(change);
    }
  }
  await Promise.all(underWay);
  console.log(`made ${(made - before) / elapsed()} a second`);
}
