import timers from 'node:timers/promises';
import { DatabaseSync } from '@photostructure/sqlite';
import bcrypt from 'bcrypt';
import { HOUR } from '../../src/lib/clock';
import { embeddedFileIn } from '../../src/repositories/open-store';
import { closingAfterEach, PRODUCTION, startApi } from '../support/api';
import { newEmbeddedStore } from '../support/stores';
import { newPerson, signUp, statusesOf, times } from '../support/visitor';
import { eventually } from '../support/waiting';

const startAny = closingAfterEach(startApi);
const start = (settings = {}) =>
  startAny({ ...newEmbeddedStore(), TRUST_PROXY: 'loopback,10.0.0.0/8', ...settings });
const from = (api, address) => api.visitor({ 'x-forwarded-for': address });
afterEach(() => jest.restoreAllMocks());

test('a flood from one address delays another by a few hashes, and a class still gets in', async () => {
  const api = await start();
  const owner = await api.account();
  const { queue } = api.services.hasher;
  const { compare } = bcrypt;
  const order = [];
  let release;
  const held = new Promise((resolve) => (release = resolve));
  jest
    .spyOn(bcrypt, 'hash')
    .mockImplementation(() => held.then(() => (order.push('flood'), 'a hash')));
  const compared = jest
    .spyOn(bcrypt, 'compare')
    .mockImplementation((...args) => (order.push('login'), compare(...args)));

  let refused = 0;
  const flood = times(200, async () => {
    if ((await from(api, '192.0.2.1').register(newPerson())).status === 503) refused++;
  });
  await eventually(() => expect(refused + queue.waiting + bcrypt.hash.mock.calls.length).toBe(200));
  const before = refused;
  const logins = [
    from(api, '192.0.2.2').login(owner),
    ...times(60, () => from(api, '192.0.2.3').login(owner)),
  ];
  await eventually(() => expect(refused).toBe(before + 61));
  release();
  expect(statusesOf(await Promise.all(logins))).toEqual(times(61, () => 200));
  expect([order.indexOf('login') < 8, compared.mock.calls.length]).toEqual([true, 61]);
  await Promise.all(flood);
});

test('REGISTRATION=off closes the route and the page, and an admin still creates accounts', async () => {
  const api = await start({ REGISTRATION: 'off' });
  expect((await api.visitor().register(newPerson())).body.code).toBe('REGISTRATION_CLOSED');
  expect((await api.visitor().get('/login')).text).not.toContain('/register');
  expect((await api.visitor().get('/register')).text).not.toContain('<form');
  expect(
    (await (await api.signedIn({ role: 'admin' })).post('/api/users', newPerson())).status,
  ).toBe(200);
});

test('REGISTRATION_LIMIT counts for each address and hour, and not a refused password', async () => {
  const api = await start({ REGISTRATION_LIMIT: 2 });
  const register = (address, fields?) => from(api, address).register(newPerson(fields));
  await register('192.0.2.1', { password: 'short' });
  expect(statusesOf(await Promise.all(times(4, () => register('192.0.2.1'))))).toEqual([
    200, 200, 429, 429,
  ]);
  expect((await register('192.0.2.2')).status).toBe(200);
  api.clock.advance(HOUR);
  expect((await register('192.0.2.1')).status).toBe(200);
});

test('each way to write X-Forwarded-For gives the client', async () => {
  const api = await start();
  const person = await api.account();
  const forms = {
    '192.0.2.9:4711': '192.0.2.9',
    '192.0.2.9:4711, 10.0.0.1:80': '192.0.2.9',
    'forged,192.0.2.9 10.0.0.1': '192.0.2.9',
    '"::FFFF:c000:209"': '192.0.2.9',
    '[::ffff:192.0.2.9]:1, [::1]': '192.0.2.9',
    '[2001:DB8:0:0:0:0:0:1]:443': '2001:db8::1',
    '2001:db8:0:0:0:0:0:1:54321': '2001:db8::1',
    'fe80::1%eth0': 'fe80::1',
    '192.0.2.9, unknown, 10.0.0.1': '10.0.0.1',
  };
  for (const [written, address] of Object.entries(forms)) {
    const visitor = from(api, written);
    await visitor.login(person);
    expect([written, (await visitor.get('/api/sessions')).body.payload[0].address]).toEqual([
      written,
      address,
    ]);
  }
});

test('an app’s own scheme is trusted when it is listed, and "null" is not', async () => {
  const api = await start({
    ...PRODUCTION,
    CORS_ORIGINS: 'capacitor://localhost, tauri://localhost/',
  });
  const origins = ['capacitor://localhost', 'tauri://localhost', 'ionic://localhost', 'null'];
  const replies = await Promise.all(origins.map((origin) => api.visitor({ origin }).logout()));
  expect(replies.map(({ status }) => status)).toEqual([200, 200, 403, 403]);
});

test('a token signed with a secret and its quotes outlives their removal', async () => {
  const store = newEmbeddedStore();
  const before = await startAny({ ...store, JWT_SECRET: `'"a secret"'` });
  const [ana, after] = [
    await signUp(before),
    await startAny({ ...store, JWT_SECRET: '"a secret"' }),
  ];
  expect([before.services.secrets[0], after.services.secrets[0]]).toEqual([
    '"a secret"',
    'a secret',
  ]);
  expect(await ana.copy(after).isSignedIn()).toBe(true);
});

// The lock is held in this process, so a store that waited by blocking would never see it lifted.
test('while another connection holds the write lock, a write waits and other requests go on', async () => {
  const api = await start();
  const ana = await signUp(api);
  const other = new DatabaseSync(embeddedFileIn(api.settings.DATA_DIR));
  other.exec('BEGIN IMMEDIATE');
  const naps = jest.spyOn(timers, 'setTimeout');
  const registration = api.visitor().register(newPerson());
  // The store's first nap, of a millisecond, shows that a write has met the lock.
  await eventually(() => expect(naps).toHaveBeenCalledWith(1));
  expect(statusesOf([await ana.get('/health'), await ana.current()])).toEqual([200, 200]);
  other.close();
  expect((await registration).status).toBe(200);
});
