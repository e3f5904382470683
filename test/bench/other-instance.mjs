// A second instance on the store. Each line of input, "WORK RATE SECONDS", makes it change things.
import fs from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseConfig } from '../../dist/config/config.js';
import { wire } from '../../dist/wiring.js';

const {
  signedIn: { sessions },
  people: { accounts },
  feed,
} = await wire(parseConfig(process.env));
const { spareTokens, userIds } = JSON.parse(fs.readFileSync(process.argv[2], 'utf8'));
const client = { address: '', userAgent: '' };
let made = 0;

const WORK = {
  async users(n) {
    if (n % 2) {
      const user = await accounts.get(userIds[(n * 7919) % userIds.length]);
      await accounts.change(user, { last_name: `Changed${Date.now()}` }, { client });
    } else if (!(await sessions.logOut([spareTokens.pop()], client))) {
      throw new Error('That logout ended no session');
    }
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
