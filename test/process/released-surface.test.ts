// What commits 97e6e11, 5c65749 and c5167b7 released. Programs rely on each name, so the list
// never loses one.
import fs from 'node:fs';
import path from 'node:path';
import * as library from '../../src';
import { ERRORS } from '../../src/errors';
import { SETTING_NAMES } from '../../src/features';
import { AUDIT_ACTIONS } from '../../src/models/audit-actions';
import { useApi } from '../support/api';
import { operationsOf } from '../support/openapi';
import { galleta, runToEnd } from '../support/processes';
import { EVERY_ROUTE } from '../support/every-route';
import { ROOT } from '../support/programs';
import { newEmbeddedStore } from '../support/stores';

const read = (...file) => fs.readFileSync(path.join(ROOT, ...file), 'utf8');
const released = JSON.parse(read('test', 'fixtures', 'released-surface.json'));
const api = useApi(newEmbeddedStore, EVERY_ROUTE);
/** With the members of members, such as `users.create`. */
const membersOf = (object) =>
  Object.entries(object).flatMap(([name, value]) => [
    name,
    ...(typeof value === 'object' ? membersOf(value).map((inner) => `${name}.${inner}`) : []),
  ]);
const expectAll = (actual, names) =>
  expect(names.filter((name) => !actual.includes(name))).toEqual([]);

test('every released route and page is served', async () => {
  expectAll(
    operationsOf(api.openApi).map(({ method, path }) => `${method} ${path}`),
    released.routes,
  );
  const admin = await api.signedIn({ role: 'admin' });
  for (const page of released.pages) {
    expect([page, (await admin.get(page)).status < 400]).toEqual([page, true]);
  }
});

test('every released setting, error code and audit action is known', () => {
  expectAll(SETTING_NAMES.all, released.settings);
  expectAll(
    Object.entries(ERRORS).map(([code, [status]]) => `${status} ${code}`),
    released.errors,
  );
  expectAll(AUDIT_ACTIONS, released.auditActions);
});

test.each(Object.entries(released.commands))('galleta %s has its flags', async (command, flags) => {
  const { stdout } = await galleta([...command.split(' ').filter(Boolean), '--help'], {});
  expect(stdout).toContain(`Usage: galleta ${command}`);
  expectAll(stdout.match(/--[\w-]+/g), flags);
});

test('every released export and member is there', async () => {
  expectAll(Object.keys(library), released.exports);
  const auth = await library.createAuth({
    envFile: false,
    settings: { ...newEmbeddedStore(), LOG_LEVEL: 'silent' },
  });
  await auth.close();
  expectAll(membersOf(auth), released.authMembers);

  const input = `import * as client from 'galleta/client';
    import * as react from 'galleta/react';
    const members = { ...client, ...client.createClient(), ...react };
    console.log(JSON.stringify(members, (_name, value) => (typeof value === 'function' ? 1 : value)))`;
  const { stdout } = await runToEnd(
    [process.execPath, '--input-type=module'],
    {},
    { cwd: ROOT, input },
  );
  expectAll(membersOf(JSON.parse(stdout)), [...released.client, ...released.react]);

  for (const [file, types] of Object.entries(released.types)) {
    const exported = read('dist', file).match(/^export (interface \w+|type \w+|type \{[^}]*\})/gm);
    expectAll(exported.join(' ').match(/\w+/g), types);
  }
});
