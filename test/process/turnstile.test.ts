import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import express from 'express';
import { closingAfterEach } from '../support/api';
import { blockUnder } from '../support/docs';
import { launch } from '../support/processes';
import { installedExample } from '../support/reader';
import { newPerson, Visitor } from '../support/visitor';
import { freePort } from '../support/waiting';

/** Turnstile's siteverify as its docs describe it: a token is good once. */
async function startSiteverify() {
  const [port, good, addresses] = [await freePort(), new Set(['solved']), []];
  const server = express()
    .post('/turnstile/v0/siteverify', express.urlencoded(), ({ body }, res) => {
      addresses.push(body.remoteip);
      res.json({ success: body.secret === 's3cret' && good.delete(body.response) });
    })
    .listen(port, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${port}`,
    addresses,
    close: () => server.close().closeAllConnections(),
  };
}

const [run, standIn] = [launch, startSiteverify].map(closingAfterEach);

test('the Turnstile recipe lets in a good token once, and nobody while the check is down', async () => {
  const [cloudflare, folder, port] = [
    await standIn(),
    installedExample('tutorial'),
    await freePort(),
  ];
  const recipe = blockUnder('docs/bots.md', 'Cloudflare Turnstile', 'js').replace(
    /https:\/\/[^/]+/g,
    cloudflare.url,
  );
  const app = `import express from 'express';
    ${recipe}
    await auth.users.create(${JSON.stringify(newPerson())});
    express().use(auth.router).listen(${port}, '127.0.0.1', () => console.log('Listening'));`;
  fs.writeFileSync(path.join(folder, 'app.js'), app);
  await (
    await run([process.execPath, 'app.js'], { BCRYPT_COST: 4, TURNSTILE_SECRET: 's3cret' }, folder)
  ).printed('Listening');

  const visitor = new Visitor({ url: `http://127.0.0.1:${port}` });
  const register = async (token) =>
    (await visitor.register(newPerson({ 'cf-turnstile-response': token, emailVerified: true })))
      .status;
  expect([
    await register(undefined),
    await register('made up'),
    await register('solved'),
    await register('solved'),
  ]).toEqual([403, 403, 200, 403]);
  expect(new Set(cloudflare.addresses)).toEqual(new Set(['127.0.0.1']));
  cloudflare.close();
  expect(await register('solved')).toBe(500);
});
