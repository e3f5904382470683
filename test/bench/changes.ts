import fs from 'node:fs';
import path from 'node:path';
import { launch } from '../support/processes';
import { scratchFolder } from '../support/stores';
import { sleep } from '../support/waiting';
import { parseConfig, wire } from '../support/wiring';
import { onServerCore, round, SETTINGS, track } from './rig';

/** Gives a function that makes changes for a while, and tells how many a second it managed. */
export async function otherInstance(
  store,
  data = {},
  command = (file) => [process.execPath, ...file],
) {
  const file = path.join(scratchFolder(), 'work.json');
  fs.writeFileSync(file, JSON.stringify(data));
  const script = path.join(__dirname, 'other-instance.mjs');
  const other = track(launch(command([script, file]), { ...SETTINGS, ...store }));
  await other.printed('Galleta is ready');
  return async (work, rate, seconds) => {
    other.output = '';
    other.child.stdin.write(`${work} ${rate} ${seconds}\n`);
    await other.printed(' a second');
    return Number(/made (\S+)/.exec(other.output)[1]);
  };
}

/** How many announcements a second a reader can follow, before it has to forget everything. */
export async function changes(stores) {
  const table = {};
  for (const [name, , newStore] of stores) {
    const store = newStore();
    const reader = await wire(parseConfig({ ...SETTINGS, ...store }));
    let forgot;
    reader.feed.subscribe((list) => void (forgot += Number(list.includes('everything'))));
    const change = await otherInstance(store, {}, (args) => onServerCore(...args));
    for (const rate of [500, 1000, 1500, 2000, 2500, 3000, 5000]) {
      forgot = 0;
      const made = round(await change('announcements', rate, 3), 0);
      await sleep(400);
      table[`${rate} a second, ${name}`] = { made, 'times it forgot everything': forgot };
      if (forgot > 0 || made < 0.8 * rate) break;
    }
    await reader.close();
  }
  return table;
}
