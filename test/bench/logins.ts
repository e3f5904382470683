import path from 'node:path';
import { runToEnd } from '../support/processes';
import { sleep } from '../support/waiting';
import {
  inRounds,
  load,
  loginOf,
  median,
  onServerCore,
  percentile,
  ratio,
  round,
  SESSIONS,
  startGalleta,
  whoAmI,
} from './rig';
import { timed } from './timed';

const SECONDS = 6;
const RATE = 500;

/** Sends on a schedule and times from the schedule, so a stall cannot hide by slowing the sender. */
async function latenciesAtFixedRate(server, requests, seconds) {
  const startedAt = performance.now();
  const replies = [];
  for (let n = 0; n < RATE * seconds; n++) {
    const dueAt = startedAt + (1000 * n) / RATE;
    while (performance.now() < dueAt) await sleep(1);
    replies.push(timed(server, requests[n % requests.length], dueAt));
  }
  return Promise.all(replies);
}

/** Logins against raw bcrypt, and /current while logins saturate it. */
export async function logins(stores) {
  const table = {};
  for (const [name, seeded] of stores) {
    const { store, sessions } = await seeded(SESSIONS);
    const server = await startGalleta(store);
    async function logIn(seconds, connections = 8) {
      const { rate } = await load(server, sessions.slice(0, 1000).map(loginOf), seconds, {
        connections,
      });
      // The logins still in the queue must not run into the next measurement.
      await sleep(100 * connections);
      return rate;
    }
    const compare = async () =>
      Number(
        (await runToEnd(onServerCore(path.join(__dirname, 'raw-bcrypt.mjs'), SECONDS))).stdout,
      );

    await load(server, whoAmI(sessions), 0, { amount: 2 * SESSIONS });
    await logIn(SECONDS);
    const [raw, ours] = await inRounds(5, [compare, () => logIn(SECONDS)], (measure) => measure());
    const [, latencies] = await Promise.all([
      logIn(23, 32),
      sleep(1500).then(() => latenciesAtFixedRate(server, whoAmI(sessions), 20)),
    ]);
    table[name] = {
      'raw bcrypt/s': round(median(raw), 1),
      'logins/s': round(median(ours), 1),
      ratio: ratio(ours, raw),
      '/current p50 ms': round(median(latencies), 1),
      '/current p99 ms': round(percentile(latencies, 0.99), 1),
    };
    await server.close();
  }
  return table;
}
