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
  ratio,
  round,
  SESSIONS,
  SETTINGS,
  track,
  whoAmI,
} from './rig';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 60);
const ROUND_SECONDS = 0.15;

export async function startPeer(name, sessions = SESSIONS, folder = scratchFolder()) {
  const [PORT, SESSIONS_FILE] = [await freePort(), path.join(folder, 'sessions.json')];
  const settings = { ...SETTINGS, PORT, SESSIONS: sessions, SESSIONS_FILE };
  const peer = track(launch(onServerCore(path.join(PEERS, 'server.mjs'), name), settings, folder));
  await peer.printed('listening', 300_000);
  const server = Object.assign(peer, { url: `http://127.0.0.1:${PORT}` });
  return { name, server, requests: whoAmI(JSON.parse(fs.readFileSync(SESSIONS_FILE, 'utf8'))) };
}

/** Roughly how long the rounds of a race take. */
export const secondsOfRace = (contenders) => contenders * ROUNDS * (ROUND_SECONDS + 0.01);

/**
 * Warms each contender up and races them. Each is compared with those that it names in `against`.
 * `note` adds to its row. `atStart` is called between the warm-up and the rounds.
 */
export async function race(contenders, atStart = () => undefined) {
  const loaders = contenders.map(({ server, requests }) => loader(server, requests));
  for (const [index, load] of loaders.entries()) {
    // Once through the sessions, and then long enough for V8 to optimise what follows.
    await load(0, contenders[index].requests.length);
    await load(1.5);
  }
  atStart();
  const results = await inRounds(ROUNDS, loaders, (load) => load(ROUND_SECONDS));
  const figuresOf = (wanted, measure) =>
    results[contenders.findIndex(({ name }) => name === wanted)].map((each) => each[measure]);
  const table = {};
  for (const { name, against = [], note } of contenders) {
    const [rates, cpu] = [figuresOf(name, 'rate'), figuresOf(name, 'microseconds')];
    table[name] = {
      'requests/s': round(median(rates), 0),
      'CPU µs': round(median(cpu), 0),
      ratios: against
        .map((other) => `${ratio(rates, figuresOf(other, 'rate'))} of ${other}`)
        .join('; '),
      'by CPU': against.map((other) => ratio(figuresOf(other, 'microseconds'), cpu)).join('; '),
      note: (await note?.()) ?? '',
    };
  }
  return table;
}
