import cookieParser from 'cookie-parser';
import express from 'express';
import express4 from 'express4';
import { closingAfterEach, PRODUCTION } from '../support/api';
import { startHost } from '../support/host';
import { describeWith, newEmbeddedStore, newMongoStore, onBothStores } from '../support/stores';
import { cookieNames, newPerson, signUp, statusesOf, times, Visitor } from '../support/visitor';

const start = closingAfterEach(startHost);
const mount = (app, auth) => app.use(auth.router);
const showUser = (req, res) => res.json(req.user ?? 'visitor');
const environment = { ...process.env };
afterEach(() => {
  process.env = { ...environment };
  jest.useRealTimers();
});

describe.each([
  ['4.18', express4],
  ['5', express],
])('in Express %s', (_version, framework) => {
  test.each(['before', 'after'])(
    "the host's cookie-parser works %s the router and a guard",
    async (place) => {
      function build(app, auth) {
        const parser = cookieParser('the secret of the host');
        app.use(place === 'before' ? [parser, auth.router] : auth.router);
        app.get('/set', parser, (_req, res) => res.cookie('cart', '3', { signed: true }).end());
        app.get('/cart', auth.requireAuth, parser, (req, res) => res.json(req.signedCookies));
      }
      const ana = await signUp(await start(newEmbeddedStore(), build, { framework }));
      await ana.get('/set');
      expect([(await ana.get('/cart')).body, await ana.isSignedIn()]).toEqual([
        { cart: '3' },
        true,
      ]);
    },
  );

  test("the router is Express's own, and takes the host's routes", async () => {
    function build(app, auth) {
      expect(auth.router.handle).toBe(express.Router().handle);
      auth.router.get('/mine', auth.requireAuth, showUser);
      mount(app, auth);
    }
    const ana = await signUp(await start(newEmbeddedStore(), build, { framework }));
    expect((await ana.get('/mine')).body._id).toBe(ana.id);
  });

  test("a host's request passes the router while its timers are faked", async () => {
    const build = (app, auth) => mount(app, auth).get('/mine', showUser);
    const visitor = new Visitor(await start(newEmbeddedStore(), build, { framework }));
    jest.useFakeTimers();
    expect((await visitor.get('/mine')).body).toBe('visitor');
  });

  test('with routes, the host keeps its own', async () => {
    const build = (app, auth) =>
      mount(app, auth).use('/api/users', (_req, res) => res.send('host'));
    const ana = await signUp(
      await start(newEmbeddedStore(), build, { framework, routes: ['/api/sessions/'] }),
    );
    for (const path of ['', '/me', `/${ana.id}`])
      expect((await ana.get(`/api/users${path}`)).text).toBe('host');
    expect((await ana.get('/api/auth/profile')).status).toBe(404);
    const paths = Object.keys((await ana.get('/openapi.json')).body.paths);
    expect(paths.filter((path) => !path.startsWith('/api/sessions'))).toEqual([]);
  });

  test('cookies for another site are Partitioned', async () => {
    const host = await start(
      { ...newEmbeddedStore(), ...PRODUCTION, COOKIE_SAMESITE: 'none' },
      mount,
      { framework },
    );
    const ana = await signUp(host);
    for (const reply of [await ana.refresh(), await ana.logout()]) {
      expect(reply.headers['set-cookie']).toEqual(
        times(2, () => expect.stringContaining('; Partitioned')),
      );
    }
  });

  test('requirePage and optionalAuth renew a live session in place, and requireAuth does not', async () => {
    const build = (app, auth) => {
      mount(app, auth).use(framework.urlencoded({ extended: false }));
      app.post('/form', auth.requirePage(), (req, res) => res.send(req.body.text));
      app.all('/open', auth.optionalAuth, showUser);
      app.get('/api', auth.requireAuth, showUser);
    };
    const ana = await signUp(await start(newEmbeddedStore(), build, { framework }));
    delete ana.cookies.coderCookie;
    expect((await ana.get('/api')).status).toBe(401);
    const forged = await ana.post('/open', {}, { origin: 'https://evil.example' });
    expect([forged.body, cookieNames(forged)]).toEqual(['visitor', []]);

    const tabs = times(8, () => ana.copy());
    const helmetForm = { origin: 'null', 'sec-fetch-site': 'same-origin' };
    const replies = await Promise.all(
      tabs.map((tab, n) => (n % 2 ? tab.get('/open') : tab.post('/form', 'text=kept', helmetForm))),
    );
    expect(replies.map(({ body, text }) => body._id ?? text)).toEqual(
      times(8, (n) => (n % 2 ? ana.id : 'kept')),
    );
    expect(new Set(tabs.map(({ cookies }) => cookies.refreshToken)).size).toBe(1);
    expect(statusesOf(await Promise.all(tabs.map((tab) => tab.get('/api'))))).toEqual(
      times(8, () => 200),
    );

    await tabs[0].logout();
    expect([(await ana.get('/open')).body, (await ana.post('/form', 'text=x')).status]).toEqual([
      'visitor',
      302,
    ]);
  });
});

test('the host’s own variables neither stop the start nor switch anything on', async () => {
  Object.assign(process.env, {
    LOG_LEVEL: 'verbose',
    PORT: '\\\\.\\pipe\\app',
    REGISTRATION: 'off',
  });
  await signUp(await start(newEmbeddedStore(), mount));
  process.env.GALLETA_REGISTRATION = 'off';
  expect(
    (await new Visitor(await start(newEmbeddedStore(), mount)).register(newPerson())).status,
  ).toBe(403);
  await signUp(await start({ ...newEmbeddedStore(), REGISTRATION: 'on' }, mount));
  process.env.CORS_ORIGINS = '*';
  await expect(start(newEmbeddedStore(), mount)).rejects.toThrow('set GALLETA_CORS_ORIGINS too');
});

test('what does not fit together gets a warning', async () => {
  const options = {
    MONGO_URL: 'x',
    hooks: { onLogin() {} },
    routes: ['/api/sessions', '/api/pets'],
  };
  const host = await start(
    { ...newEmbeddedStore(), JWT_SECERT: 'x' },
    (app, auth) => mount(app.set('trust proxy', 1), auth),
    options,
  );
  await signUp(host);
  for (const text of [
    'option MONGO_URL',
    'hook onLogin',
    'setting JWT_SECERT',
    'lists /api/pets',
    'TRUST_PROXY is not set',
  ]) {
    expect(host.log.filter((line) => line.includes(text))).toHaveLength(1);
  }
});

describeWith('MONGOD')('beside the host’s database', () => {
  test('its DB_NAME still wins over the URL, with a warning', async () => {
    const { DB_NAME, MONGO_URL, DATA_DIR } = newMongoStore();
    process.env.DB_NAME = DB_NAME;
    const { log } = await start({ DATA_DIR, MONGO_URL: `${MONGO_URL}ours` }, mount);
    expect(log.join('\n')).toMatch(
      new RegExp(`database ${DB_NAME}\\n.*though MONGO_URL names ours`),
    );
  });
});

test('mail goes through sendMail and waitUntil, and links to where the host listens', async () => {
  const [sent, pending] = [[], []];
  const options = { sendMail: (mail) => sent.push(mail), waitUntil: (work) => pending.push(work) };
  const host = await start(
    { ...newEmbeddedStore(), PUBLIC_URL: '' },
    (app, auth) => app.use('/id', auth.router),
    options,
  );
  const { email } = await host.auth.users.create(newPerson());
  await new Visitor(host, { host: 'evil.example' }).post('/id/api/auth/requestPassword', { email });
  await Promise.all(pending);
  expect(sent).toMatchObject([
    { to: email, text: expect.stringContaining(`${host.url}/id/reset-password?token=`) },
  ]);
});

onBothStores((newStore) => {
  test('a guarded route answers under Jest’s fake timers', async () => {
    const host = await start(newStore(), (app, auth) =>
      mount(app, auth).get('/mine', auth.requireAuth, showUser),
    );
    const ana = await signUp(host);
    jest.useFakeTimers();
    expect((await ana.get('/mine')).status).toBe(200);
    jest.advanceTimersByTime(5000);
    expect((await ana.get('/mine')).status).toBe(200);
    await ana.copy().logout();
    expect((await ana.get('/mine')).status).toBe(401);
  }, 20_000);
});
