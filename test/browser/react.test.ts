import http from 'node:http';
import { buildSync } from 'esbuild';
import { HOUR } from '../../src/lib/clock';
import { closingAfterEach, startApi } from '../support/api';
import { sees, signIn, useBrowser } from '../support/browser';
import { blockUnder } from '../support/docs';
import { runToEnd } from '../support/processes';
import { ROOT } from '../support/programs';
import { describeWith, newEmbeddedStore } from '../support/stores';
import { eventually, freePort } from '../support/waiting';

const GREETING = blockUnder('docs/library.md', 'React', 'jsx').replace("'/id'", 'globalThis.BASE');
const bundle = (code, platform) =>
  buildSync({
    stdin: {
      contents: `${GREETING} import { StrictMode } from 'react';
        const app = <StrictMode><Greeting /><Greeting /></StrictMode>; ${code}`,
      loader: 'jsx',
      resolveDir: ROOT,
    },
    jsx: 'automatic',
    bundle: true,
    write: false,
    platform,
  }).outputFiles[0].text;

describeWith('CHROMIUM')('useAuth and onChange, on another origin', () => {
  const open = useBrowser();
  const start = closingAfterEach(startApi);
  const serve = closingAfterEach(async (handle) => {
    const [server, port] = [http.createServer(handle), await freePort()];
    await new Promise((resolve) => server.listen(port, '127.0.0.1', resolve));
    return { url: `http://localhost:${port}`, close: () => server.close().closeAllConnections() };
  });
  let rendered, script;
  beforeAll(async () => {
    const input = bundle(
      "import { renderToString } from 'react-dom/server'; console.log(renderToString(app));",
      'node',
    );
    rendered = (await runToEnd([process.execPath], {}, { input })).output.trim();
    script = bundle(
      `import { hydrateRoot } from 'react-dom/client';
      Object.assign(window, { client, heard: [] });
      window.stop = client.onChange((user) => heard.push(user && user.email));
      window.view = hydrateRoot(document.querySelector('main'), app);`,
      'browser',
    );
  });

  async function openApp() {
    const api = await start(newEmbeddedStore());
    const { url } = await serve((req, res) =>
      req.url === '/app.js'
        ? res.end(`BASE = '${api.url}'; ${script}`)
        : res.end(`<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
            <main>${rendered}</main><script src="/app.js"></script>`),
    );
    const page = await open(url, {}, [401, 'ERR_FAILED']);
    await sees(page, 'main', 'Sign in');
    const { email, password } = await api.account();
    const login = `client.login(${JSON.stringify({ email, password })})`;
    return { api, page, email, password, login };
  }
  const comeBack = (page) => page.evaluate('dispatchEvent(new Event("focus"))');
  const heardIn = (page) => page.evaluate('heard');

  test('a server renders "loading", and hydrating under StrictMode asks once', async () => {
    expect(rendered).toBe('<p>Loading</p><p>Loading</p>');
    const { api, page } = await openApp();
    expect(api.log.filter((line) => line.includes('/api/sessions/current'))).toHaveLength(1);
    expect(await heardIn(page)).toEqual([]);
  });

  test('each tab hears once of a sign-in and a sign-out, until it stops', async () => {
    const { page, email, login } = await openApp();
    const other = await page.context().newPage();
    await other.goto(page.url());
    await sees(other, 'main', 'Sign in');
    expect(await page.evaluate(`${login}.then(() => heard)`)).toEqual([email]);
    await sees(other, 'main', 'Hello');
    await other.evaluate("client.request('PUT', '/api/users/me', { first_name: 'Eva' })");
    await sees(page, 'main', 'Hello, Eva');
    await other.evaluate('client.logout()');
    await sees(page, 'main', 'Sign in');
    await page.evaluate(`stop(); stop(); ${login}`);
    await sees(page, 'main', 'Hello');
    await sees(other, 'main', 'Hello');
    expect([await heardIn(page), await heardIn(other)]).toEqual([
      [email, null],
      [email, null, email],
    ]);
  });

  test('a sign-in on Galleta’s page shows on return, and an ended session at the next request', async () => {
    const { api, page, email, password } = await openApp();
    const other = await page.context().newPage();
    await other.goto(`${api.url}/login`);
    await signIn(other, { email, password });
    await comeBack(page);
    await sees(page, 'main', 'Hello');
    for (const hours of [2, 1000]) {
      api.clock.advance(hours * HOUR);
      await page.evaluate("client.fetch('/api/users/me')");
    }
    expect(await heardIn(page)).toEqual([email, null]);
  });

  test('a page that opens in an outage is not signed out, and recovers by itself', async () => {
    const { page, login } = await openApp();
    await page.evaluate(login);
    await page.route('**/current', (route) => route.abort());
    await page.reload();
    await sees(page, 'main', 'No connection');
    await page.unroute('**/current');
    await sees(page, 'main', 'Hello');
    expect(await heardIn(page)).toEqual([]);
  });

  test('a slow reply does not undo a sign-out', async () => {
    const { page, email, login } = await openApp();
    await page.evaluate(login);
    await page.evaluate(`{
      const real = fetch;
      fetch = async (request) => {
        fetch = real;
        const { payload } = await (await real(request)).json();
        await new Promise((resolve) => (window.release = resolve));
        return { ok: true, json: async () => ({ payload }) };
      };
      undefined }`);
    await comeBack(page);
    await eventually(async () => expect(await page.evaluate('typeof release')).toBe('function'));
    await page.evaluate(
      'client.logout().then(release).then(() => new Promise((r) => setTimeout(r)))',
    );
    expect(await heardIn(page)).toEqual([email, null]);
  });
});
