import fs from 'node:fs';
import path from 'node:path';
import bcrypt from 'bcrypt';
import { CLI, launch } from '../support/processes';
import { scratchFolder } from '../support/stores';
import { times } from '../support/visitor';
import { sleep } from '../support/waiting';
import { loader } from './load';
import { startPeer } from './rates';
import {
  inRounds,
  installPeers,
  median,
  megabytesOf,
  onServerCore,
  PASSWORD,
  ratio,
  round,
  SETTINGS,
  startGalleta,
  startHost,
  whoAmI,
} from './rig';

const [DEFAULT_SESSIONS, MORE_SESSIONS] = [50_000, 100_000];
/** Long enough for a sweep, which reads every session again. */
const SECONDS = Number(process.env.BENCH_SECONDS ?? 70);

async function peakUnderLoad(store, sessions, seconds = SECONDS) {
  const server = await startHost({ ...store, SESSION_CACHE_SIZE: sessions.length });
  await loader(server, whoAmI(sessions, '/guarded'))(seconds, sessions.length);
  // Fewer than all, if the machine cannot ask after each of them within a minute.
  const metrics = await (await fetch(`${server.url}/metrics`)).text();
  const cached = Number(/^galleta_sessions_remembered (\d+)/m.exec(metrics)[1]);
  const peak = megabytesOf(server.child.pid, 'VmHWM');
  await server.close();
  return { peak, cached };
}

/** Peak resident MB at the default size, in a run too short for a sweep. */
export async function briefMemory(stores) {
  const table = {};
  for (const [name, seeded] of stores) {
    const { store, sessions } = await seeded(DEFAULT_SESSIONS, { sampled: DEFAULT_SESSIONS });
    const { peak, cached } = await peakUnderLoad(store, sessions, 15);
    table[`memory, ${name}`] = { note: `${peak} MB with ${cached} sessions` };
  }
  return table;
}

/** Peak resident MB of a host app under load. The stores run side by side, as no time is taken. */
export async function memory(stores) {
  const filled = [];
  for (const [name, seeded] of stores) {
    filled.push({ name, ...(await seeded(MORE_SESSIONS, { sampled: MORE_SESSIONS })) });
  }
  const rows = filled.map(async ({ name, store, sessions }) => {
    const usual = await peakUnderLoad(store, sessions.slice(0, DEFAULT_SESSIONS));
    const more = await peakUnderLoad(store, sessions);
    const row = {
      '50,000 sessions': usual.peak,
      '100,000': more.peak,
      'each further 10,000': round(
        (10_000 * (more.peak - usual.peak)) / (MORE_SESSIONS - DEFAULT_SESSIONS),
        0,
      ),
      cached: `${usual.cached}; ${more.cached}`,
    };
    return [name, row];
  });
  return Object.fromEntries(await Promise.all(rows));
}

/** Seconds until /ready answers, and MB at rest. BENCH_BASELINE names a built checkout to compare. */
export async function start(stores) {
  installPeers();
  const baseline = process.env.BENCH_BASELINE;
  const programs = [CLI, ...(baseline ? [path.join(baseline, 'dist', 'cli', 'main.js')] : [])];
  const table = {};
  for (const [name, , newStore] of stores) {
    const contenders = programs.map((program) => ({ program, store: newStore() }));
    const results = await inRounds(9, contenders, async ({ program, store }) => {
      const startedAt = performance.now();
      const server = await startGalleta(store, [program, 'serve']);
      if (!(await fetch(`${server.url}/ready`)).ok) throw new Error('Not ready');
      const seconds = (performance.now() - startedAt) / 1000;
      await sleep(300);
      const MB = megabytesOf(server.child.pid, 'VmRSS');
      await server.close();
      return { seconds, MB };
    });
    for (const measure of ['seconds', 'MB']) {
      const [ours, theirs] = results.map((runs) => runs.map((run) => run[measure]));
      table[`${measure}, ${name}`] = {
        now: round(median(ours)),
        ...(theirs && { baseline: round(median(theirs)), ratio: ratio(ours, theirs) }),
      };
    }
  }
  const [peer] = await inRounds(9, [scratchFolder()], async (folder) => {
    const startedAt = performance.now();
    const { server } = await startPeer('better-auth', 0, folder);
    const seconds = (performance.now() - startedAt) / 1000;
    await sleep(300);
    const MB = megabytesOf(server.child.pid, 'VmRSS');
    await server.close();
    return { seconds, MB };
  });
  for (const measure of ['seconds', 'MB'])
    table[`${measure}, better-auth on SQLite`] = {
      now: round(median(peer.map((run) => run[measure]))),
    };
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
