import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';
import cookieParser from 'cookie-parser';
import cors from 'cors';
import express from 'express';
import { closingAfterEach, useApi } from '../support/api';
import { useBrowser } from '../support/browser';
import { blockUnder, readDoc } from '../support/docs';
import { curlReplies } from '../support/reader';
import { describeWith, newEmbeddedStore, scratchFolder } from '../support/stores';

const PAGES = [
  { file: 'docs/missing-cookie.md', windows: 'curl on Windows' },
  { file: 'docs/es/missing-cookie.md', windows: 'curl en Windows' },
];

/** Each row of the table of attributes, as [two sites, attributes, whether it comes back]. */
const rowsOf = (file) =>
  [...readDoc(file).matchAll(/^\| (One|Two|Un|Dos) sit\w+ +\| `(.+?)` +\| (Yes|Sí|No)/gm)].map(
    ([, sites, attributes, answer]) => [/Two|Dos/.test(sites), attributes, answer !== 'No'],
  );

const listen = closingAfterEach(async (app) => {
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { port: server.address().port, close: () => server.close().closeAllConnections() };
});

describeWith('CHROMIUM')('in a browser', () => {
  const open = useBrowser();

  /** A page and a student's API on two ports. `roundTrip` gives the cookies that came back. */
  async function visit({
    pageHost = 'localhost',
    apiHost = 'localhost',
    setCookie = (res) => res.cookie('c', 'v', { httpOnly: true, sameSite: 'lax' }),
    allow = (app, origin) => app.use(cors({ origin, credentials: true })),
  } = {}) {
    const front = await listen(express().use((_req, res) => res.send('<title>Front</title>')));
    const origin = `http://${pageHost}:${front.port}`;
    const app = express();
    allow(app, origin);
    app.use(cookieParser('a secret'));
    app.post('/api/sessions/login', (_req, res) => setCookie(res).json({}));
    app.get('/api/sessions/current', (req, res) =>
      res.json({ ...req.cookies, signed: req.signedCookies.c }),
    );
    const api = `http://${apiHost}:${(await listen(app)).port}`;
    const page = await open(origin, {}, ['blocked by CORS policy', 'ERR_FAILED']);
    const roundTrip = (edit = (code) => code, { file } = PAGES[0]) => {
      const code = blockUnder(file, 'credentials', 'js').replace('http://localhost:8080', api);
      return page.evaluate(`(async () => { ${edit(code)} return reply.json(); })()`);
    };
    return { page, api, roundTrip };
  }

  const withHeader = (header) => (res) => res.set('Set-Cookie', header);
  const comesBack = async (options) => 'c' in (await (await visit(options)).roundTrip());

  test.each(PAGES)('the code of $file brings the cookie back, unseen by scripts', async (doc) => {
    const line = blockUnder(doc.file, 'CORS', 'js');
    const { page, api, roundTrip } = await visit({
      allow: (app, origin) =>
        vm.runInNewContext(line.replace('http://localhost:5173', origin), { app, cors }),
    });
    expect(await roundTrip(undefined, doc)).toEqual({ c: 'v' });
    expect(await page.evaluate('document.cookie')).toBe('');
    const header = `fetch('${api}/api/sessions/login', { method: 'POST', credentials: 'include' })
      .then((reply) => reply.headers.get('Set-Cookie'))`;
    expect(await page.evaluate(header)).toBeNull();
  });

  test.each([
    ['the login', "credentials: 'include',"],
    ['the next request', ", { credentials: 'include' }"],
  ])('the cookie is lost without credentials on %s', async (_name, option) => {
    const { roundTrip } = await visit();
    expect(await roundTrip((code) => code.replace(option, ''))).toEqual({});
  });

  test.each([
    ['a bare cors()', () => undefined],
    ['an origin without credentials', (origin) => ({ origin })],
    ['a slash after the origin', (origin) => ({ origin: `${origin}/`, credentials: true })],
  ])('%s is refused', async (_name, options) => {
    const { roundTrip } = await visit({ allow: (app, origin) => app.use(cors(options(origin))) });
    await expect(roundTrip()).rejects.toThrow('Failed to fetch');
  });

  test.each(rowsOf(PAGES[0].file))('two sites: %s; %s comes back: %s', async (...row) => {
    const [isTwoSites, attributes, expected] = row;
    const pageHost = isTwoSites ? '127.0.0.1' : 'localhost';
    const setCookie = withHeader(`c=v; ${attributes}`);
    expect(await comesBack({ pageHost, setCookie })).toBe(expected);
  });

  test('two subdomains are one site, where Secure needs https, unlike on localhost', async () => {
    const hosts = { pageHost: 'app.shop.test', apiHost: 'api.shop.test' };
    const setCookie = withHeader('c=v; Secure');
    expect(await comesBack(hosts)).toBe(true);
    expect(await comesBack({ ...hosts, setCookie })).toBe(false);
    expect(await comesBack({ setCookie })).toBe(true);
  });

  test('a cookie is dropped past 4,096 bytes, or with a maxAge of 60', async () => {
    expect(await comesBack({ setCookie: withHeader(`c=${'v'.repeat(4095)}`) })).toBe(true);
    expect(await comesBack({ setCookie: withHeader(`c=${'v'.repeat(4096)}`) })).toBe(false);
    expect(await comesBack({ setCookie: (res) => res.cookie('c', 'v', { maxAge: 60 }) })).toBe(
      false,
    );
  });

  test('a page opened as a file has the origin null', async () => {
    const echo = express().use(cors(), (req, res) => res.send(req.headers.origin));
    const { port } = await listen(echo);
    const file = path.join(scratchFolder(), 'index.html');
    fs.writeFileSync(file, '<title>Front</title>');
    const page = await open(`file://${file}`);
    const origin = page.evaluate(`fetch('http://localhost:${port}').then((reply) => reply.text())`);
    expect(await origin).toBe('null');
  });

  test('a signed cookie is not in req.cookies', async () => {
    const { roundTrip } = await visit({
      setCookie: (res) => res.cookie('c', 'v', { signed: true }),
    });
    expect(await roundTrip()).toEqual({ signed: 'v' });
  });
});

test('both languages have the same table of attributes', () => {
  expect(rowsOf(PAGES[1].file)).toEqual(rowsOf(PAGES[0].file));
});

describeWith('CURL')('the commands for Windows', () => {
  const api = useApi(newEmbeddedStore);

  test.each(PAGES)('of $file sign in, with a file as Notepad saves it', async (doc) => {
    const [folder, body] = [scratchFolder(), blockUnder(doc.file, doc.windows, 'json')];
    const email = `${path.basename(folder)}@example.com`;
    await api.account({ ...JSON.parse(body), email });
    const saved = `\ufeff${body.replace('ana@example.com', email).replaceAll('\n', '\r\n')}`;
    fs.writeFileSync(path.join(folder, 'login.json'), saved);
    const script = blockUnder(doc.file, doc.windows, 'powershell').replaceAll('curl.exe', 'curl');
    const [, current] = await curlReplies(script, api.services.config.port, folder);
    expect(JSON.parse(current).payload.email).toBe(email);
  });
});
