import { execFileSync, execSync } from 'node:child_process';
import fs from 'node:fs';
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
  execFileSync('taskset', ['-apc', '1', String(process.pid)]);
  console.log(`${os.cpus().length} x ${os.cpus()[0].model}`);
}

export function installPeers() {
  if (fs.existsSync(path.join(PEERS, 'node_modules'))) return;
  console.log('Installing the peers, once.');
  execSync('npm ci --ignore-scripts --no-audit --no-fund', { cwd: PEERS, stdio: 'inherit' });
}

/** The Node that the servers run on. */
export const servers = { node: process.execPath };
export const onServerCore = (...args) => ['taskset', '-c', '0', servers.node, ...args];

const running = new Set();
export const track = (server) => running.add(server) && server;

export async function stopAll() {
  await Promise.all([...running].map((server) => server.close()));
  running.clear();
}

export async function startGalleta(store, args = [CLI, 'serve']) {
  return track(await startServer({ ...SETTINGS, ...store }, { command: onServerCore(...args) }));
}

export const startHost = (store) => startGalleta(store, [path.join(__dirname, 'guarded-host.mjs')]);

export function megabytesOf(pid, field) {
  return round(
    Number(
      new RegExp(`${field}:\\s+(\\d+)`).exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1],
    ) / 1024,
    0,
  );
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
