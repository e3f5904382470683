import { DAY } from '../../../src/lib/clock';
import { closingAfterEach, startApi, storeCallsDuring, useApi } from '../../support/api';
import { current_password, withTotp } from '../../support/factors';
import { startSmtp } from '../../support/smtp';
import { onBothStores } from '../../support/stores';
import { PASSWORD, statusesOf, times } from '../../support/visitor';
import { sleep } from '../../support/waiting';

const KEYS = '/api/users/me/keys';

async function keyOf(owner, fields = {}) {
  const { _id, key } = (await owner.post(KEYS, { name: 'A script', current_password, ...fields }))
    .body.payload;
  return Object.assign(owner.server.visitor({ authorization: `Bearer ${key}` }), { _id, key });
}

onBothStores((newStore) => {
  const api = useApi(newStore);
  const [start, startMail] = [closingAfterEach(startApi), closingAfterEach(startSmtp)];

  test('a key works beside TOTP, is stored as a digest, shows its last use, and costs no store call', async () => {
    const ana = await withTotp(await api.signedIn());
    const script = await keyOf(ana, { expiresIn: '30d' });
    expect([script.key, (await script.current()).body.payload._id]).toEqual([
      expect.stringMatching(/^galleta_/),
      ana.id,
    ]);
    expect(
      await storeCallsDuring(api, () => Promise.all(times(10, script.current)), script.current),
    ).toBe(0);
    expect((await ana.get(KEYS)).body.payload).toMatchObject([
      { _id: script._id, permissions: null, lastUsedAt: expect.any(String) },
    ]);
    expect(JSON.stringify([await api.services.accounts.get(ana.id), api.log])).not.toContain(
      script.key.slice(-43),
    );
    for (const headers of [
      { authorization: `Bearer ${script.key.slice(0, -3)}abc` },
      { cookie: `coderCookie=${script.key}` },
    ]) {
      expect(await api.visitor(headers).isSignedIn()).toBe(false);
    }
    api.clock.advance(30 * DAY);
    expect(await script.isSignedIn()).toBe(false);
  });

  test('it has at most its owner’s permissions as they are now, and narrowed, no role', async () => {
    const [admin, other] = [
      await api.signedIn({ role: 'admin' }),
      await api.signedIn({ role: 'admin' }),
    ];
    const [whole, narrow] = [
      await keyOf(admin),
      await keyOf(admin, { permissions: ['VIEW_USERS', 'MANAGE_USERS'] }),
    ];
    const { id } = await api.account();
    const tryAll = async (script) =>
      [
        await script.get('/api/users'),
        await script.get('/api/audit'),
        await script.get('/api/sessions/check?role=admin'),
        await script.put(`/api/users/${other.id}`, { phone: '1' }),
        await script.put(`/api/users/${id}`, { permissions: { VIEW_AUDIT: true } }),
        await script.put('/api/users/me', { phone: '1' }),
      ].map(({ status }) => status);
    expect([await tryAll(narrow), await tryAll(whole)]).toEqual([
      [200, 403, 403, 403, 403, 403],
      [200, 200, 204, 200, 200, 200],
    ]);
    await other.put(`/api/users/${admin.id}`, { role: 'user' });
    expect(statusesOf([await whole.get('/api/users'), await narrow.get('/api/users')])).toEqual([
      403, 403,
    ]);
    expect(
      (await admin.post(KEYS, { name: 'More', current_password, permissions: ['VIEW_USERS'] }))
        .status,
    ).toBe(403);
  });

  test('it makes no keys and changes no credentials', async () => {
    const [script, { id }] = [
      await keyOf(await api.signedIn({ role: 'admin' })),
      await api.account(),
    ];
    const body = {
      current_password,
      name: 'x',
      password: PASSWORD,
      pin: '1234',
      email: 'new@example.com',
    };
    for (const route of [
      `post ${KEYS}`,
      'put /api/users/me',
      'delete /api/users/me',
      'put /api/users/me/password',
      'put /api/users/me/pin',
      'post /api/users/me/totp',
      'post /api/users/me/passkeys/options',
      `put /api/users/${id}`,
      `delete /api/users/${id}/factors`,
    ]) {
      expect([route, (await script.send(...route.split(' '), body)).status]).toEqual([route, 403]);
    }
  });

  test('within a second on another instance, it ends by deletion, a ban or a reset, and not by a change of password', async () => {
    const smtp = await startMail();
    const settings = { ...newStore(), SMTP_URL: smtp.url };
    const [first, second] = [await start(settings), await start(settings)];
    const [admin, ...owners] = await Promise.all(
      times(5, (n) => first.signedIn({ role: n ? 'user' : 'admin', emailVerified: true })),
    );
    const scripts = await Promise.all(owners.map((owner) => keyOf(owner)));
    const alive = () => Promise.all(scripts.map((script) => script.copy(second).isSignedIn()));
    expect(await alive()).toEqual(times(4, () => true));
    await owners[0].delete(`${KEYS}/${scripts[0]._id}`);
    for (const isActive of [false, true])
      await admin.put(`/api/users/${owners[1].id}`, { isActive });
    await admin.post('/api/auth/requestPassword', owners[2].person);
    await admin.post('/api/auth/resetPassword', {
      token: (await smtp.take(owners[2].person.email)).token,
      password: PASSWORD,
    });
    await owners[3].put('/api/users/me/password', { current_password, password: PASSWORD });
    await sleep(1000);
    expect(await alive()).toEqual([false, false, false, true]);
  });
});
