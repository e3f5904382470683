import fs from 'node:fs';
import path from 'node:path';
import bcrypt from 'bcrypt';
import { CLI, launch } from '../support/processes';
import { scratchFolder } from '../support/stores';
import { times } from '../support/visitor';
import { sleep } from '../support/waiting';
import {
  load,
  median,
  megabytesOf,
  onServerCore,
  PASSWORD,
  round,
  SESSIONS,
  SETTINGS,
  startGalleta,
  whoAmI,
} from './rig';

/** Resident MB over five minutes of full load on 10,000 sessions. Both stores run side by side. */
export async function memory(stores) {
  const runs = [];
  for (const [name, seeded] of stores) {
    const { store, sessions } = await seeded(SESSIONS);
    runs.push({ name, sessions, server: await startGalleta(store) });
  }
  const rows = runs.map(async ({ name, sessions, server }) => {
    const row = {};
    for (let minute = 1; minute <= 5; minute++) {
      await load(server, whoAmI(sessions), 60);
      row[`minute ${minute}`] = megabytesOf(server.child.pid, 'VmRSS');
    }
    return [name, { ...row, peak: megabytesOf(server.child.pid, 'VmHWM') }];
  });
  return Object.fromEntries(await Promise.all(rows));
}

/** Seconds from starting the process until /ready answers, with 100,000 users. */
export async function start(stores) {
  const table = {};
  for (const [name, seeded] of stores) {
    const { store } = await seeded(100_000);
    const seconds = [];
    for (let n = 0; n < 7; n++) {
      const startedAt = performance.now();
      const server = await startGalleta(store);
      if (!(await fetch(`${server.url}/ready`)).ok) throw new Error('Not ready');
      seconds.push((performance.now() - startedAt) / 1000);
      await server.close();
      await sleep(1500);
    }
    table[name] = { median: round(median(seconds)), slowest: round(Math.max(...seconds)) };
  }
  return table;
}

/** Importing 100,000 hashed users, in each format. */
export async function importing(stores) {
  const password = await bcrypt.hash(PASSWORD, 10);
  const users = times(100_000, (n) => ({
    first_name: 'Bench',
    last_name: `User${n}`,
    email: `user${n}@example.com`,
    password,
  }));
  const exported = users.map((user, n) => ({
    _id: { $oid: n.toString(16).padStart(24, '0') },
    ...user,
    pets: [],
  }));
  const files = {
    'JSON lines': exported.map((user) => JSON.stringify(user)).join('\n'),
    'JSON array': JSON.stringify(exported),
    CSV: [Object.keys(users[0]), ...users.map(Object.values)].join('\n'),
  };
  const table = {};
  for (const [format, content] of Object.entries(files)) {
    const file = path.join(scratchFolder(), 'users');
    fs.writeFileSync(file, content);
    for (const [name, , newStore] of stores) {
      const startedAt = performance.now();
      const { child, exited, printed } = launch(onServerCore(CLI, 'users', 'import', file), {
        ...SETTINGS,
        ...newStore(),
      });
      let peak = 0;
      const watcher = setInterval(
        () => child.exitCode === null && (peak = megabytesOf(child.pid, 'VmHWM') || peak),
        50,
      );
      await exited.finally(() => clearInterval(watcher));
      await printed('100000 imported, 0 already there, 0 bad');
      table[`${format}, ${name}`] = {
        seconds: round((performance.now() - startedAt) / 1000, 1),
        'peak MB': peak,
      };
    }
  }
  return table;
}
