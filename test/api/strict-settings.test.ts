import { createHash } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import { parse } from 'dotenv';
import { MINUTE } from '../../src/lib/clock';
import { closingAfterEach, PRODUCTION, startApi } from '../support/api';
import { blockUnder } from '../support/docs';
import { codeAt, withTotp } from '../support/factors';
import { newEmbeddedStore, onBothStores } from '../support/stores';
import { cookieNames, newPerson } from '../support/visitor';

const startAny = closingAfterEach(startApi);
const start = (settings) => startAny({ ...newEmbeddedStore(), ...settings });
const codeFor = async (api, password) =>
  (await api.visitor().register(newPerson({ password }))).body.code;

test('the block in docs/asvs.md starts, with prefixed cookies and no token in any body', async () => {
  const block = parse(blockUnder('docs/asvs.md', 'The settings that reach the most', 'sh'));
  const api = await start({
    ...block,
    ...PRODUCTION,
    ENCRYPTION_KEY: 'k'.repeat(32),
    PASSWORD_BREACH_URL: '',
  });
  const ana = await withTotp(await api.signedIn());
  expect(Object.keys(ana.cookies)).toEqual(['__Host-coderCookie', '__Host-refreshToken']);
  expect(
    await api.visitor({ cookie: `coderCookie=${ana.cookies['__Host-coderCookie']}` }).isSignedIn(),
  ).toBe(false);
  const reply = await api
    .visitor()
    .post('/api/auth/login', { ...ana.person, code: ana.recoveryCodes[0] });
  expect([cookieNames(reply), reply.body.token]).toEqual([['__Host-token'], undefined]);
  const early = codeAt(ana.secret, Date.now() + 45_000);
  expect(
    (await api.visitor().post('/api/sessions/login', { ...ana.person, code: early })).status,
  ).toBe(401);
  expect((await ana.post('/auth/login')).status).toBe(404);
  await ana.logout();
  expect(ana.cookies).toEqual({});
});

test('context words, and with them the user’s own names, are refused in any spelling', async () => {
  const api = await start({ PASSWORD_CONTEXT_WORDS: 'Acme Corp' });
  const codes = ['my ACME-corp key', 'garcia forever', 'a galleta a day', 'oatmeal bananas'].map(
    (password) => codeFor(api, password),
  );
  expect(await Promise.all(codes)).toEqual([...Array(3).fill('PASSWORD_GUESSABLE'), undefined]);
  expect(await codeFor(await start({}), 'garcia forever')).toBeUndefined();
});

test('a breached password is refused by five digits of its digest, and an outage is logged', async () => {
  const digest = (text) => createHash('sha1').update(text).digest('hex').toUpperCase();
  const asked = [];
  const range = http.createServer((req, res) => {
    asked.push(req.url);
    res.end(`${digest('only padding').slice(5)}:0\r\n${digest('known to all').slice(5)}:17\r\n`);
  });
  await once(range.listen(0, '127.0.0.1'), 'listening');
  const api = await start({
    PASSWORD_BREACH_URL: `http://127.0.0.1:${range.address().port}/range`,
  });
  expect([await codeFor(api, 'known to all'), await codeFor(api, 'only padding')]).toEqual([
    'PASSWORD_BREACHED',
    undefined,
  ]);
  expect(asked[0]).toBe(`/range/${digest('known to all').slice(0, 5)}`);
  range.close().closeAllConnections();
  expect(await codeFor(api, 'known to all')).toBeUndefined();
  expect(api.log.join()).toContain('not checked against PASSWORD_BREACH_URL');
});

test('PASSWORD_EXACT tells two forms of an accent apart', async () => {
  const api = await start({ PASSWORD_EXACT: 'on' });
  const person = await api.account({ password: 'contraseña'.normalize('NFD') });
  const replies = [
    await api.visitor().login(person),
    await api.visitor().login({ ...person, password: 'contraseña'.normalize('NFC') }),
  ];
  expect(replies.map(({ status }) => status)).toEqual([200, 400]);
});

test('ending other sessions can be made to need a fresh sign-in', async () => {
  const api = await start({ SESSION_END_NEEDS_SIGN_IN: 'on' });
  const ana = await api.signedIn();
  api.clock.advance(6 * MINUTE);
  expect((await ana.delete('/api/sessions')).body.code).toBe('FRESH_SIGN_IN_REQUIRED');
  await ana.login(ana.person);
  expect((await ana.delete('/api/sessions')).status).toBe(200);
});

test('a limited PIN session changes no role or permission', async () => {
  const api = await start({ PIN_SESSIONS: 'limited' });
  const [terminal, { id }] = [api.visitor(), await api.account()];
  await api.account({ role: 'admin', username: 'boss', pin: '1234' });
  await terminal.post('/auth/login', { name: 'boss', pin: '1234' });
  const replies = [
    await terminal.put(`/api/users/${id}`, { role: 'admin' }),
    await terminal.put(`/api/users/${id}`, { permissions: { VIEW_AUDIT: true } }),
    await terminal.put('/api/roles/user', { permissions: ['MANAGE_USERS'] }),
    await terminal.put(`/api/users/${id}`, { phone: '1', role: 'user' }),
  ];
  expect(replies.map(({ status }) => status)).toEqual([403, 403, 403, 200]);
});

onBothStores((newStore) => {
  test('AUTH_IDLE_TTL ends an idle /api/auth session, and use on any instance keeps it', async () => {
    const settings = { ...newStore(), AUTH_IDLE_TTL: '30m' };
    const servers = [await startAny(settings), await startAny(settings)];
    const ana = servers[0].visitor();
    await ana.post('/api/auth/login', await servers[0].account());
    const results = [];
    for (const [minutes, index] of [
      [0, 0],
      [20, 1],
      [20, 1],
      [20, 0],
      [31, 0],
      [0, 1],
    ]) {
      for (const { clock } of servers) clock.advance(minutes * MINUTE);
      results.push(await ana.copy(servers[index]).isSignedIn());
    }
    expect(results).toEqual([true, true, true, true, false, false]);
  });
});
