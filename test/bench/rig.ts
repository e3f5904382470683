import { execFileSync, execSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { PRODUCTION } from '../support/api';
import { CLI, startServer } from '../support/processes';
import { findProgram } from '../support/programs';

export const PEERS = path.join(__dirname, 'peers');
export const SESSIONS = 10_000;
export const PASSWORD = 'bench password';
export const SETTINGS = { ...PRODUCTION, BCRYPT_COST: 10, ACCESS_TOKEN_TTL: '1d' };

export const median = (values) => percentile(values, 0.5);
export const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];
export const round = (value, digits = 2) => Number(value.toFixed(digits));

/** Servers get core 0. This process, which makes the load, and mongod share core 1. */
export function setUp() {
  if (!findProgram('taskset') || os.cpus().length < 2)
    throw new Error('The benchmark needs Linux, taskset and two cores');
  if (!fs.existsSync(path.join(PEERS, 'node_modules'))) {
    console.log('Installing the peers, once.');
    execSync('npm ci --ignore-scripts --no-audit --no-fund', { cwd: PEERS, stdio: 'inherit' });
  }
  execFileSync('taskset', ['-apc', '1', String(process.pid)]);
  console.log(`${os.cpus().length} x ${os.cpus()[0].model}, Node ${process.version}`);
}

export const onServerCore = (...args) => ['taskset', '-c', '0', process.execPath, ...args];

const running = new Set();
process.on('exit', () => running.forEach(({ child }) => child.kill('SIGKILL')));
export const track = (server) => running.add(server) && server;

export async function stopAll() {
  await Promise.all([...running].map((server) => server.close()));
  running.clear();
}

export async function startGalleta(store, args = [CLI, 'serve']) {
  return track(await startServer({ ...SETTINGS, ...store }, { command: onServerCore(...args) }));
}

export function megabytesOf(pid, field) {
  return round(
    Number(
      new RegExp(`${field}:\\s+(\\d+)`).exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1],
    ) / 1024,
    0,
  );
}

const cpuSecondsOf = (pid) =>
  Number(
    fs
      .readFileSync(`/proc/${pid}/stat`, 'utf8')
      .split(' ')
      .slice(13, 15)
      .reduce((sum, ticks) => sum + Number(ticks), 0),
  ) / 100;

/**
 * Sends requests for a fixed time, each connection cycling through its own share of them.
 * Throws unless every reply is a 200 that holds the text expected for that request.
 */
export async function load(server, requests, seconds, { connections = 32, ...options } = {}) {
  const autocannon = createRequire(path.join(PEERS, 'package.json'))('autocannon');
  const tally = { right: 0, wrong: 0, startedAt: 0, cpuAtStart: 0, endedAt: 0 };
  const checked = requests.map(({ expected, ...request }) => ({
    ...request,
    onResponse(status, body) {
      tally[status === 200 && body.includes(expected) ? 'right' : 'wrong']++;
      tally.endedAt = performance.now();
      if (tally.right === 1)
        Object.assign(tally, {
          startedAt: tally.endedAt,
          cpuAtStart: cpuSecondsOf(server.child.pid),
        });
    },
  }));
  let clients = 0;
  const setupClient = (client) => {
    const own = clients++;
    client.setRequests(checked.filter((_request, index) => index % connections === own));
  };
  const { errors } = await autocannon({
    url: server.url,
    duration: seconds,
    connections,
    setupClient,
    sampleInt: 200,
    ...options,
  });
  if (errors > 0 || tally.wrong > 0 || tally.right === 0)
    throw new Error(`${tally.wrong} wrong replies and ${errors} errors from ${server.url}`);
  const elapsed = (tally.endedAt - tally.startedAt) / 1000;
  return {
    rate: (tally.right - 1) / elapsed,
    busy: (cpuSecondsOf(server.child.pid) - tally.cpuAtStart) / elapsed,
  };
}

export const whoAmI = (sessions, path = '/api/sessions/current') =>
  sessions.map(({ id, cookie }) => ({ path, headers: { cookie }, expected: `"_id":"${id}"` }));

export const loginOf = ({ email }) => ({
  method: 'POST',
  path: '/api/sessions/login',
  body: JSON.stringify({ email, password: PASSWORD }),
  expected: 'Logged in',
});

/** Measures each contender once per round, in an order that turns round, so drift hits all alike. */
export async function inRounds(rounds, contenders, measure) {
  const results = contenders.map(() => []);
  for (let turn = 0; turn < rounds; turn++) {
    const order = [...contenders.keys()];
    for (const index of turn % 2 ? order.reverse() : order)
      results[index].push(await measure(contenders[index]));
  }
  return results;
}

/** The median of the rounds' own ratios. */
export const ratio = (values, baseline) =>
  round(median(values.map((value, turn) => value / baseline[turn])));
