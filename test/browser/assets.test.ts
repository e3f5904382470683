import fs from 'node:fs';
import path from 'node:path';
import { useApi } from '../support/api';
import { ROOT } from '../support/programs';
import { newEmbeddedStore } from '../support/stores';

const api = useApi(newEmbeddedStore);
const statusOf = async (file) => (await fetch(`${api.url}/galleta-assets/${file}`)).status;

test("of a feature's folder, the scripts and styles are served, and nothing else", async () => {
  const files = fs
    .readdirSync(path.join(ROOT, 'dist/features'), { recursive: true })
    .map((name) => `features/${String(name).replaceAll('\\', '/')}`);
  const served = [];
  for (const file of files) if ((await statusOf(file)) !== 404) served.push(file);
  expect(files).toEqual(expect.arrayContaining(['features/totp/ui.js', 'features/totp/parts.eta']));
  expect(served).toEqual(files.filter((file) => /\.(mjs|css)$/.test(file)));
});

test.each(['ui.js?.mjs', 'ui.js%3F.mjs', 'ui.js%00.mjs', 'user.mjs%2F..%2Fui.js'])(
  'server code is not served as %s either',
  async (name) => expect(await statusOf(`features/totp/${name}`)).toBe(404),
);

test('the client imports nothing', async () => {
  const client = await (await fetch(`${api.url}/client.js`)).text();
  expect(client).toMatch(/^export \{[^}]*\bcreateClient\b/m);
  expect(client).not.toMatch(/\bimport\b/);
});
