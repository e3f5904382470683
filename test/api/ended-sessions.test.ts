import { closingAfterEach, startApi } from '../support/api';
import { current_password } from '../support/factors';
import { beforeNextCall } from '../support/gates';
import { onBothStores } from '../support/stores';
import { newPerson } from '../support/visitor';

const startAny = closingAfterEach(startApi);
const NEW_PASSWORD = 'a password of my own';

onBothStores((newStore) => {
  async function startTwo() {
    const settings = newStore();
    return [await startAny(settings), await startAny(settings)];
  }

  test('an instance that still remembers an ended session lets it write nothing', async () => {
    const [one, other] = await startTwo();
    const [admin, intruder] = [
      await one.signedIn({ role: 'admin' }),
      await other.signedIn({ role: 'admin' }),
    ];
    await intruder.current();
    jest.spyOn(other.services.authenticator.cache, 'noteChanges').mockReturnValue(undefined);
    await admin.post(`/api/users/${intruder.id}/secure`);
    expect(await intruder.isSignedIn()).toBe(true);
    const replies = [
      await intruder.put('/api/users/me/password', { password: NEW_PASSWORD }),
      await intruder.post('/api/users/me/keys', { name: 'k' }),
      await intruder.post('/api/users', newPerson({ role: 'admin' })),
      await intruder.delete(`/api/users/${admin.id}/sessions`),
      await intruder.post('/api/roles', { name: 'mine' }),
    ];
    expect(replies.map(({ status }) => status)).toEqual([401, 401, 401, 401, 401]);
  });

  const ENDINGS = [
    ['a logout', (acting, one) => acting.copy(one).logout()],
    ['signing out everywhere', ({ id }, _one, admin) => admin.delete(`/api/users/${id}/sessions`)],
    ['securing', ({ id }, _one, admin) => admin.post(`/api/users/${id}/secure`)],
    ['a demotion', ({ id }, _one, admin) => admin.put(`/api/users/${id}`, { role: 'user' })],
    ['a deletion', ({ id }, _one, admin) => admin.delete(`/api/users/${id}`)],
  ];

  test.each(ENDINGS)('%s stops a change that has passed every check', async (_name, end) => {
    const [one, other] = await startTwo();
    const [admin, ana] = [await one.signedIn({ role: 'admin' }), await one.account()];
    const changes = [
      ['update', (acting) => acting.post('/api/users/me/keys', { name: 'k', current_password })],
      ['update', (acting) => acting.put(`/api/users/${ana.id}`, { password: NEW_PASSWORD })],
      ['delete', (acting) => acting.delete(`/api/users/${ana.id}`)],
    ];
    for (const [method, change] of changes) {
      const acting = await other.signedIn({ role: 'admin' });
      beforeNextCall(other.services.store.users, method, () => end(acting, one, admin));
      expect([401, 403]).toContain((await change(acting)).status);
      expect((await one.services.accounts.find(acting.id))?.credentials.keys).toBeUndefined();
    }
    expect((await one.visitor().login(ana)).status).toBe(200);
  });

  test('the end of another session costs a change nothing', async () => {
    const [one, other] = await startTwo();
    const [ana, phone] = [await other.signedIn(), one.visitor()];
    await phone.login(ana.person);
    beforeNextCall(other.services.store.users, 'update', () => phone.logout());
    expect((await ana.post('/api/users/me/keys', { name: 'k', current_password })).status).toBe(
      200,
    );
    expect((await ana.get('/api/users/me/keys')).body.payload).toHaveLength(1);
  });
});
