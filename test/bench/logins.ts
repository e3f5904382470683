import path from 'node:path';
import { runToEnd } from '../support/processes';
import { sleep } from '../support/waiting';
import { loader } from './load';
import {
  inRounds,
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
import { latenciesAtFixedRate } from './timed';

const SECONDS = 3;

/** Logins against raw bcrypt, and /current while logins saturate it. */
export async function logins(stores) {
  const table = {};
  for (const [name, seeded] of stores) {
    const { store, sessions } = await seeded(SESSIONS);
    const server = await startGalleta(store);
    const logIn = async (seconds, connections = 8) =>
      (await loader(server, sessions.slice(0, 1000).map(loginOf), connections)(seconds)).rate;
    const compare = async () =>
      Number(
        (await runToEnd(onServerCore(path.join(__dirname, 'raw-bcrypt.mjs'), SECONDS))).stdout,
      );

    await loader(server, whoAmI(sessions))(0, 2 * SESSIONS);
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
