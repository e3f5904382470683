import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { HOUR } from '../../src/lib/clock';
import { closingAfterEach, PRODUCTION, startApi } from '../support/api';
import { useBrowser } from '../support/browser';
import { describeWith, newEmbeddedStore, scratchFolder } from '../support/stores';
import { newPerson, times } from '../support/visitor';
import { freePort } from '../support/waiting';

const frontEndFor = (galleta) => (_req, res) =>
  res.setHeader('Content-Type', 'text/html').end(`<!doctype html><link rel="icon" href="data:,">
    <script type="module">
      import { createClient } from '${galleta}/client.js';
      window.auth = createClient('${galleta}');
    </script>`);

describeWith('CHROMIUM')('a front end on another origin', () => {
  const open = useBrowser();
  const start = closingAfterEach(startApi);
  const serve = closingAfterEach(async (server, wantedPort?) => {
    const port = wantedPort ?? (await freePort());
    await new Promise((resolve) => server.listen(port, '127.0.0.1', resolve));
    return { port, close: () => server.close().closeAllConnections() };
  });

  async function signedInPage() {
    const api = await start(newEmbeddedStore());
    const { port } = await serve(http.createServer(frontEndFor(api.url)));
    const page = await open(`http://localhost:${port}`, {}, [401]);
    const person = newPerson();
    const id = await page.evaluate(`auth.register(${JSON.stringify(person)})`);
    await page.evaluate(`auth.login(${JSON.stringify(person)})`);
    const refreshes = () =>
      api.log.filter((line) => line.includes('POST /api/sessions/refresh')).length;
    return { api, page, person, id, refreshes };
  }

  test('works on localhost with no set-up, and its scripts never see a token', async () => {
    const { page, id } = await signedInPage();
    expect(await page.evaluate('auth.current()')).toMatchObject({ _id: id, name: 'Ana García' });
    expect(await page.evaluate('document.cookie')).toBe('');
    await page.evaluate('auth.logout()');
    expect(await page.evaluate('auth.current()')).toBeNull();
    page.mayAnswer.push(400);
    const failure = await page.evaluate(
      'auth.register({}).catch(({ status, code, field }) => ({ status, code, field }))',
    );
    expect(failure).toEqual({ status: 400, code: 'INCOMPLETE_VALUES', field: 'first_name' });
  });

  test('twenty parallel calls with an expired token share one refresh, and keep their bodies', async () => {
    const { api, page, refreshes } = await signedInPage();
    api.clock.advance(2 * HOUR);
    const statuses = await page.evaluate(`Promise.all(Array.from({ length: 20 }, () =>
      auth.fetch('/api/users/me', { method: 'PUT', body: '{"first_name":"Renewed"}' }).then((r) => r.status)))`);
    expect([statuses, refreshes()]).toEqual([times(20, () => 200), 1]);

    await page.context().clearCookies({ name: 'coderCookie' });
    expect([(await page.evaluate('auth.current()')).name, refreshes()]).toEqual([
      'Renewed García',
      2,
    ]);
  });

  test('an ended session costs one refresh, and an outage is not taken for a logout', async () => {
    const { api, page, refreshes } = await signedInPage();
    page.mayAnswer.push(500);
    api.clock.advance(2 * HOUR);
    jest.spyOn(api.services.refresher, 'refresh').mockRejectedValueOnce(new Error('down'));
    expect(await page.evaluate('auth.current().catch((error) => error.status)')).toBe(500);
    api.clock.advance(1000 * HOUR);
    expect([await page.evaluate('auth.current()'), refreshes()]).toEqual([null, 2]);
  });

  test('ten tabs that all find the token expired all stay signed in', async () => {
    const { api, page, id } = await signedInPage();
    const tabs = await Promise.all(times(10, () => page.context().newPage()));
    await Promise.all(tabs.map((tab) => tab.goto(page.url())));
    for (let round = 0; round < 2; round++) {
      api.clock.advance(2 * HOUR);
      const users = await Promise.all(tabs.map((tab) => tab.evaluate('auth.current()')));
      expect(users.map((user) => user?._id)).toEqual(times(10, () => id));
    }
  });

  describeWith('OPENSSL')('over HTTPS, with COOKIE_SAMESITE=none', () => {
    test('a listed site signs in, and any other can neither read nor change anything', async () => {
      const cwd = scratchFolder();
      execFileSync(
        'openssl',
        'req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key -out cert'.split(' '),
        { cwd, stdio: 'ignore' },
      );
      const tls = { key: fs.readFileSync(`${cwd}/key`), cert: fs.readFileSync(`${cwd}/cert`) };
      const authPort = await freePort();
      const PUBLIC_URL = `https://auth.test:${authPort}`;
      const { port } = await serve(https.createServer(tls, frontEndFor(PUBLIC_URL)));
      const api = await start({
        ...newEmbeddedStore(),
        ...PRODUCTION,
        PUBLIC_URL,
        COOKIE_SAMESITE: 'none',
        CORS_ORIGINS: `https://shop.test:${port}`,
      });
      await serve(https.createServer(tls, api.app), authPort);
      const { id, email, password } = await api.account();

      const page = await open(`https://shop.test:${port}`, { ignoreHTTPSErrors: true }, [
        403,
        'CORS policy',
        'ERR_FAILED',
      ]);
      await page.evaluate(`auth.login(${JSON.stringify({ email, password })})`);
      // A sibling shares the listed site's cookie partition, so only the server can stop it.
      for (const host of ['evil.test', 'evil.shop.test']) {
        const evil = await page.context().newPage();
        await evil.goto(`https://${host}:${port}`);
        expect(await evil.evaluate('auth.current().catch((error) => error.name)')).toBe(
          'TypeError',
        );
        await evil.setContent(
          `<form method="post" action="${PUBLIC_URL}/api/sessions/logout"><button>Win</button></form>`,
        );
        await evil.click('button');
        await evil.getByText('CROSS_SITE_REQUEST').waitFor();
      }
      expect((await page.evaluate('auth.current()'))._id).toBe(id);
    });
  });
});
