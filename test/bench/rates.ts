import fs from 'node:fs';
import path from 'node:path';
import { launch } from '../support/processes';
import { scratchFolder } from '../support/stores';
import { freePort } from '../support/waiting';
import { loader } from './load';
import {
  inRounds,
  median,
  onServerCore,
  PEERS,
  percentile,
  ratio,
  round,
  SESSIONS,
  SETTINGS,
  track,
  whoAmI,
} from './rig';

const ROUNDS = 40;
const ROUND_SECONDS = 0.15;

export async function startPeer(name) {
  const [PORT, SESSIONS_FILE] = [await freePort(), path.join(scratchFolder(), 'sessions.json')];
  const settings = { ...SETTINGS, PORT, SESSIONS, SESSIONS_FILE };
  const peer = track(launch(onServerCore(path.join(PEERS, 'server.mjs'), name), settings));
  await peer.printed('listening', 300_000);
  const server = Object.assign(peer, { url: `http://127.0.0.1:${PORT}` });
  return { name, server, requests: whoAmI(JSON.parse(fs.readFileSync(SESSIONS_FILE, 'utf8'))) };
}

/**
 * Warms each contender up and races them. Each is compared with those that it names in `against`.
 * `note` adds to its row.
 */
export async function race(contenders) {
  const loaders = contenders.map(({ server, requests }) => loader(server, requests));
  for (const [index, load] of loaders.entries()) {
    // Once through the sessions, and then long enough for V8 to optimise what follows.
    await load(0, contenders[index].requests.length);
    await load(3);
  }
  const results = await inRounds(ROUNDS, loaders, (load) => load(ROUND_SECONDS));
  const ratesOf = (wanted) =>
    results[contenders.findIndex(({ name }) => name === wanted)].map(({ rate }) => rate);
  const table = {};
  for (const [index, { name, against = [], note }] of contenders.entries()) {
    const rates = ratesOf(name);
    table[name] = {
      'requests/s': round(median(rates), 0),
      'middle half': [0.25, 0.75].map((share) => round(percentile(rates, share), 0)).join('-'),
      'CPU µs': round(median(results[index].map(({ microseconds }) => microseconds)), 0),
      ratios: against.map((other) => `${ratio(rates, ratesOf(other))} of ${other}`).join('; '),
      note: (await note?.()) ?? '',
    };
  }
  return table;
}
