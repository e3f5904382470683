import { generateKeyPairSync } from 'node:crypto';
import { MINUTE } from '../../../src/lib/clock';
import { closingAfterEach, startApi, useApi } from '../../support/api';
import { current_password, SoftPasskey, withTotp } from '../../support/factors';
import { startSmtp } from '../../support/smtp';
import { newEmbeddedStore, onBothStores } from '../../support/stores';
import { PASSWORD, statusesOf, times } from '../../support/visitor';
import { parseConfig } from '../../support/wiring';

const PASSKEYS = '/api/users/me/passkeys';
const [start, startMail] = [closingAfterEach(startApi), closingAfterEach(startSmtp)];

async function withPasskey(api, fields?) {
  const [visitor, passkey] = [await api.signedIn(fields), new SoftPasskey(api.url)];
  const { body } = await passkey.addTo(visitor);
  return Object.assign(visitor, { passkey, path: `${PASSKEYS}/${body.payload._id}` });
}

onBothStores((newStore) => {
  const api = useApi(newStore);

  test('a passkey is added, named, listed, signs in with no username, and is removed', async () => {
    const [ana, visitor] = [await withPasskey(api), api.visitor()];
    await ana.put(ana.path, { name: 'Phone' });
    await ana.passkey.signIn(visitor);
    expect((await visitor.current()).body.payload._id).toBe(ana.id);
    expect((await ana.get(PASSKEYS)).body.payload).toMatchObject([
      { name: 'Phone', lastUsedAt: expect.any(String) },
    ]);
    expect((await api.visitor().login(ana.person)).status).toBe(200);
    expect([(await ana.passkey.addTo(ana)).status, (await ana.delete(ana.path)).status]).toEqual([
      409, 400,
    ]);
    expect((await (await api.signedIn()).delete(ana.path, { current_password })).status).toBe(404);
    await ana.delete(ana.path, { current_password });
    expect((await ana.passkey.signIn(api.visitor())).body.code).toBe('INVALID_PASSKEY');
  });

  test('a wrong origin, domain, key or user handle, or no user verification, is refused', async () => {
    const [ana, bea] = [await withPasskey(api), await withPasskey(api)];
    const twists = [
      { origin: 'https://evil.example', rpId: 'evil.example' },
      { origin: 'https://evil.example' },
      { rpId: 'evil.example' },
      { key: generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey },
      { userId: bea.id },
      { isVerified: false },
    ];
    for (const twist of twists) {
      const reply = await ana.passkey.signIn(api.visitor({ host: 'evil.example' }), twist);
      expect([twist, reply.body.code]).toEqual([twist, 'INVALID_PASSKEY']);
    }
  });

  test('a challenge works once, for ten minutes, and only for what it was made for', async () => {
    const ana = await withPasskey(api);
    const send = (body) => api.visitor().post('/api/sessions/passkey', body);
    const answer = await ana.passkey.answer(ana);
    expect(statusesOf(await Promise.all(times(4, () => send(answer))))).toEqual([
      200, 401, 401, 401,
    ]);
    const late = await ana.passkey.answer(ana);
    api.clock.advance(10 * MINUTE);
    expect((await send(late)).status).toBe(401);

    const options = (await ana.post(`${PASSKEYS}/options`, { current_password })).body.payload;
    const { challenge } = (await ana.post('/api/sessions/passkey/options')).body.payload;
    const thief = api.visitor();
    await thief.login(ana.person);
    const add = (by, more = {}) =>
      by.post(PASSKEYS, { credential: new SoftPasskey(api.url).create({ ...options, ...more }) });
    const replies = [
      await add(ana, { challenge }),
      await add(thief),
      await add(ana),
      await add(ana),
    ];
    expect(replies.map(({ status }) => status)).toEqual([401, 401, 200, 401]);
  });

  test('a counter may stay at 0, but not go back', async () => {
    const { passkey } = await withPasskey(api);
    const statuses = [];
    for (const counter of [0, 0, 5, 5, 4, 0, 6])
      statuses.push((await passkey.signIn(api.visitor(), { counter })).status);
    expect(statuses).toEqual([200, 200, 200, 401, 401, 401, 200]);
  });

  test.each([
    ['synced', true, true, 200],
    ['synced, and stored before that was noted', undefined, true, 200],
    ['bound, and stored before that was noted', undefined, false, 401],
    ['bound, though it now says synced', false, true, 401],
  ])('the counter falls of a passkey that is %s', async (_name, atFirst, isSynced, status) => {
    const [ana, passkey] = [await api.signedIn(), new SoftPasskey(api.url, atFirst)];
    await passkey.addTo(ana);
    const { users, audit } = api.services.store;
    const [{ credentials }] = await users.findByIds([ana.id]);
    expect(credentials.passkeys[0].isBackupEligible).toBe(atFirst ?? false);
    if (atFirst === undefined) delete credentials.passkeys[0].isBackupEligible;
    credentials.passkeys[0].counter = 9;
    await users.update(ana.id, { credentials });

    const use = async (counter) =>
      (await passkey.signIn(api.visitor(), { counter, isSynced })).status;
    expect([await use(3), await use(10)]).toEqual([status, 200]);
    const events = await audit.list({ action: 'passkey.counter_fell', userId: ana.id, limit: 9 });
    expect(events.map(({ details }) => details)).toEqual(
      status === 200 ? [{ name: 'Laptop', from: 9, to: 3 }] : [],
    );
  });

  test('it counts as both factors, and answers its own user’s challenge', async () => {
    const [ana, bea, visitor] = [
      await withTotp(await withPasskey(api)),
      await withPasskey(api),
      api.visitor(),
    ];
    expect((await ana.passkey.signIn(api.visitor())).status).toBe(200);
    await visitor.login(ana.person);
    const answerWith = async ({ passkey }) =>
      (await visitor.post('/api/sessions/second-factor', await passkey.answer(visitor))).status;
    expect([await answerWith(bea), await answerWith(ana), await visitor.isSignedIn()]).toEqual([
      401,
      200,
      true,
    ]);
  });
});

test('where it is the factor that a role demands, a password alone is not enough, nor a session from before', async () => {
  const api = await start({ ...newEmbeddedStore(), SECOND_FACTOR_ROLES: 'admin' });
  const [admin, before] = [await api.signedIn({ role: 'admin' }), api.visitor()];
  await before.login(admin.person);
  await new SoftPasskey(api.url).addTo(admin);
  expect([
    await admin.isSignedIn(),
    await before.isSignedIn(),
    (await before.refresh()).status,
  ]).toEqual([true, false, 401]);
  expect((await before.login(admin.person)).body.code).toBe('SECOND_FACTOR_REQUIRED');
  api.clock.advance(6 * MINUTE);
  expect((await admin.post(`${PASSKEYS}/options`, { current_password })).body.code).toBe(
    'FRESH_SIGN_IN_REQUIRED',
  );
});

test.each([
  [false, 401],
  [true, 200],
])(
  'after a reset of an address with verified %s, an earlier passkey gets %i',
  async (emailVerified, status) => {
    const smtp = await startMail();
    const api = await start({ ...newEmbeddedStore(), SMTP_URL: smtp.url });
    const ana = await withPasskey(api, { emailVerified });
    await ana.post('/api/auth/requestPassword', ana.person);
    await ana.post('/api/auth/resetPassword', {
      token: (await smtp.take(ana.person.email)).token,
      password: PASSWORD,
    });
    expect((await ana.passkey.signIn(api.visitor())).status).toBe(status);
    if (!emailVerified) await smtp.take(ana.person.email, /were removed/);
  },
);

test('PASSKEY_ORIGINS lets in an app or a site, however its origin was copied, and no other', async () => {
  const hashes = [0xfb, 0xfe, 0xff, 0].map((byte) => Buffer.alloc(32, byte));
  const listed = [
    hashes[0].toString('base64url'),
    hashes[1].toString('base64'),
    hashes[2]
      .toString('hex')
      .toUpperCase()
      .replace(/..(?!$)/g, '$&:'),
  ];
  const PASSKEY_ORIGINS = `${listed.map((hash) => `android:apk-key-hash:${hash}`).join(', ')},https://Shop.example/`;
  const ana = await (await start({ ...newEmbeddedStore(), PASSKEY_ORIGINS })).signedIn();
  const origins = hashes.map((hash) => `android:apk-key-hash:${hash.toString('base64url')}`);
  const passkey = new SoftPasskey(origins[0]);
  const statuses = [(await passkey.addTo(ana)).status];
  for (const origin of ['https://shop.example', ...origins])
    statuses.push((await passkey.signIn(ana, { origin })).status);
  expect(statuses).toEqual([200, 200, 200, 200, 200, 401]);

  for (const PASSKEY_ORIGINS of [
    'shop.example',
    'http://shop.example',
    'https://*.example',
    'android:apk-key-hash:',
  ]) {
    expect(() => parseConfig({ PASSKEY_ORIGINS })).toThrow('PASSKEY_ORIGINS must list origins');
  }
});
