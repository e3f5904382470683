import fs from 'node:fs';
import path from 'node:path';
import { launch } from '../support/processes';
import { scratchFolder } from '../support/stores';
import { freePort } from '../support/waiting';
import {
  inRounds,
  load,
  median,
  onServerCore,
  PEERS,
  ratio,
  round,
  SESSIONS,
  SETTINGS,
  startGalleta,
  track,
  whoAmI,
} from './rig';

const PEER_NAMES = [
  'bare',
  'bare-tuned',
  'tutorial',
  'keyobject',
  'passport',
  'better-auth',
  'better-auth-cached',
];

async function startPeer(name) {
  const [PORT, SESSIONS_FILE] = [await freePort(), path.join(scratchFolder(), 'sessions.json')];
  const peer = track(
    launch(onServerCore(path.join(PEERS, 'server.mjs'), name), {
      ...SETTINGS,
      PORT,
      SESSIONS,
      SESSIONS_FILE,
    }),
  );
  await peer.printed('listening', 300_000);
  const server = Object.assign(peer, { url: `http://127.0.0.1:${PORT}` });
  return { name, server, requests: whoAmI(JSON.parse(fs.readFileSync(SESSIONS_FILE, 'utf8'))) };
}

/** GET /current against the peers, and the same reply behind requirePermission. */
export async function current(stores) {
  const contenders = [];
  for (const name of PEER_NAMES) contenders.push(await startPeer(name));
  for (const [name, seeded] of stores) {
    const { store, sessions } = await seeded(SESSIONS);
    contenders.push({
      name: `Galleta, ${name}`,
      server: await startGalleta(store),
      requests: whoAmI(sessions),
    });
    for (const [label, file] of [
      ['requirePermission', 'guarded-route.mjs'],
      ['in a host app', 'guarded-host.mjs'],
    ]) {
      const server = await startGalleta(store, [path.join(__dirname, file)]);
      contenders.push({
        name: `${label}, ${name}`,
        server,
        requests: whoAmI(sessions, '/guarded'),
      });
    }
  }
  for (const { server, requests } of contenders)
    await load(server, requests, 0, { amount: 1.5 * SESSIONS });

  const results = await inRounds(7, contenders, ({ server, requests }) =>
    load(server, requests, 3),
  );
  const rates = Object.fromEntries(
    contenders.map(({ name }, index) => [name, results[index].map(({ rate }) => rate)]),
  );
  const rows = contenders.map(({ name }, index) => [
    name,
    {
      'requests/s': round(median(rates[name]), 0),
      'slowest round': round(Math.min(...rates[name]), 0),
      'fastest round': round(Math.max(...rates[name]), 0),
      '/ bare': ratio(rates[name], rates.bare),
      '/ tuned': ratio(rates[name], rates['bare-tuned']),
      '/ tutorial': ratio(rates[name], rates.tutorial),
      '/ better-auth': ratio(rates[name], rates['better-auth']),
      '/ cached': ratio(rates[name], rates['better-auth-cached']),
      ...(name.startsWith('require') && {
        '/ current': ratio(rates[name], rates[contenders[index - 1].name]),
      }),
      'server busy': round(median(results[index].map(({ busy }) => busy))),
    },
  ]);
  return Object.fromEntries(rows);
}
