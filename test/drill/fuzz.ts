// npm run fuzz: schemathesis against /openapi.json, on both stores, as a visitor and as an admin.
import express from 'express';
import { generateKeyPairSync } from 'node:crypto';
import { listen } from '../../src/server';
import { startApi } from '../support/api';
import { runCommand } from '../support/command';
import { findMongod, startMongod } from '../support/mongod';
import { runToEnd } from '../support/processes';
import { pipInstall } from '../support/programs';
import { startReceiver } from '../support/receiver';
import { startStandIn } from '../support/stand-in';
import { newEmbeddedStore } from '../support/stores';

const CHECKS =
  'not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance,response_schema_conformance';

async function fuzz(store, isAdmin, PYTHONPATH) {
  // Every optional feature is on, so that its routes are in the document.
  const providers = await startStandIn();
  const receiver = await startReceiver();
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const api = await startApi({
    ...store,
    ...providers.settings,
    ...receiver.settings,
    WEBHOOK_EVENTS: '*',
    ORGS: 'on',
    IMPERSONATION: 'on',
    RATE_LIMIT: 'off',
    EMAIL_SIGN_IN: 'on',
    JWT_PRIVATE_KEY: privateKey.export({ type: 'pkcs8', format: 'pem' }),
  });
  await api.services.serveFeatures();
  const statuses = {};

  // A new admin for each request, because the fuzzer keeps logging itself out or deleting itself.
  async function newAdminToken() {
    const user = await api.services.accounts.get((await api.account({ role: 'admin' })).id);
    const client = { address: '', userAgent: '' };
    return (
      await api.services.signIn.admit({ user, method: 'application' }, { kind: 'web', client })
    ).access.value;
  }
  const front = express().use(async (req, res) => {
    if (isAdmin) req.headers.authorization = `Bearer ${await newAdminToken()}`;
    // The fuzzer would follow a redirect, and must talk to nothing but this server.
    const setHeader = res.setHeader.bind(res);
    res.setHeader = (name, value) => (/^location$/i.test(name) ? res : setHeader(name, value));
    res.on('finish', () => (statuses[res.statusCode] = (statuses[res.statusCode] ?? 0) + 1));
    api.app(req, res);
  });
  const server = await listen(front, 0, '127.0.0.1');

  const options = [
    '--checks',
    CHECKS,
    '--max-examples',
    '50',
    '--seed',
    '1',
    '--phases',
    'examples,coverage,fuzzing',
    '--suppress-health-check',
    'all',
  ];
  const command = [
    'python3',
    '-c',
    'from schemathesis.cli import schemathesis; schemathesis()',
    'run',
    `http://127.0.0.1:${server.port}/openapi.json`,
    ...options,
  ];
  const { code, output } = await runToEnd(command, { PYTHONPATH, no_proxy: '*' });
  await server.stop();
  await api.close();
  receiver.close();
  providers.close();
  if (code !== 0) {
    console.error(output);
    process.exitCode = 1;
  }
  return { result: code === 0 ? 'passed' : 'FAILED', ...statuses };
}

runCommand(async () => {
  const schemathesis = pipInstall('schemathesis', 'schemathesis>=4,<5');
  const mongod = await startMongod(await findMongod());
  const table = {};
  try {
    for (const caller of ['visitor', 'admin']) {
      const stores = {
        embedded: newEmbeddedStore(),
        MongoDB: { ...newEmbeddedStore(), MONGO_URL: mongod.getUri(caller) },
      };
      console.log(`Fuzzing as ${caller} ...`);
      await Promise.all(
        Object.entries(stores).map(
          async ([name, store]) =>
            (table[`${name}, ${caller}`] = await fuzz(store, caller === 'admin', schemathesis)),
        ),
      );
    }
  } finally {
    await mongod.stop();
  }
  console.table(table);
});
