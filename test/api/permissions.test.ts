import { closingAfterEach, startApi, useApi } from '../support/api';
import { onBothStores } from '../support/stores';
import { newPerson, PASSWORD, statusesOf } from '../support/visitor';

const CLINIC = {
  permissions: { VIEW_PATIENTS: 'See patients', PRESCRIBE: 'Write prescriptions' },
  roles: {
    nurse: ['VIEW_PATIENTS'],
    doctor: ['VIEW_PATIENTS', 'PRESCRIBE'],
    manager: ['MANAGE_USERS', 'MANAGE_ROLES', 'VIEW_PATIENTS'],
  },
};

const may = async (visitor, code) =>
  (await visitor.get(`/api/sessions/check?permission=${code}`)).status === 204;

onBothStores((newStore) => {
  const api = useApi(newStore, {}, CLINIC);
  const start = closingAfterEach(startApi);

  test.each([
    [{ role: 'admin', permissions: { PRESCRIBE: false } }, true],
    [{ role: 'doctor' }, true],
    [{ role: 'doctor', permissions: { PRESCRIBE: false } }, false],
    [{ role: 'nurse' }, false],
    [{ role: 'nurse', permissions: { PRESCRIBE: true } }, true],
  ])('%j may prescribe: %s', async (fields, expected) => {
    expect(await may(await api.signedIn(fields), 'PRESCRIBE')).toBe(expected);
  });

  test('/check names the user, and fails closed', async () => {
    const doctor = await api.signedIn({ role: 'doctor' });
    const check = (query) => doctor.get(`/api/sessions/check?${query}`);
    expect((await check('role=doctor')).headers).toMatchObject({
      'x-user-id': doctor.id,
      'x-user-role': 'doctor',
    });
    const refused = [
      'role=nurse',
      'permission=constructor',
      'permission=',
      'role=doctor&role=nurse',
    ];
    expect(statusesOf(await Promise.all(refused.map(check)))).toEqual([400, 400, 403, 403]);
  });

  test('a new permission and role reach a live session at once, and so does their removal', async () => {
    const [admin, ana] = [await api.signedIn({ role: 'admin' }), await api.signedIn()];
    await admin.post('/api/permissions', { code: 'BAKE' });
    await admin.post('/api/roles', { name: 'baker', permissions: ['BAKE'] });
    expect(await may(ana, 'BAKE')).toBe(false);
    await admin.put(`/api/users/${ana.id}`, { role: 'baker' });
    expect(await may(ana, 'BAKE')).toBe(true);
    await admin.put('/api/roles/baker', { permissions: [] });
    expect(await may(ana, 'BAKE')).toBe(false);
    expect((await admin.delete('/api/roles/baker')).status).toBe(409);

    await admin.put(`/api/users/${ana.id}`, { permissions: { BAKE: true } });
    expect(await may(ana, 'BAKE')).toBe(true);
    await admin.delete('/api/permissions/BAKE');
    await admin.post('/api/permissions', { code: 'BAKE' });
    expect(await may(ana, 'BAKE')).toBe(false);
  });

  test('names that are unknown, taken or built in are refused', async () => {
    const admin = await api.signedIn({ role: 'admin' });
    const replies = [
      await admin.post('/api/users', newPerson({ role: 'wizard' })),
      await admin.post('/api/users', newPerson({ permissions: { FLY: true } })),
      await admin.post('/api/roles', { name: 'Admin' }),
      await admin.post('/api/permissions', { code: 'PRESCRIBE' }),
      await admin.put('/api/roles/admin', { permissions: [] }),
      await admin.delete('/api/roles/user'),
      await admin.delete('/api/permissions/MANAGE_USERS'),
      await admin.put('/api/roles/wizard', {}),
    ];
    expect(replies.map(({ status }) => status)).toEqual([400, 400, 409, 409, 403, 403, 403, 404]);
  });

  test('nobody gives out, or takes over, more than they hold', async () => {
    const manager = await api.signedIn({ role: 'manager' });
    const [admin, doctor, nurse] = [
      await api.account({ role: 'admin' }),
      await api.account({ role: 'doctor' }),
      await api.account({ role: 'nurse' }),
    ];
    const maskedDoctor = await api.account({ role: 'doctor', permissions: { PRESCRIBE: false } });
    const attempts = [
      ['post', '/api/users', newPerson({ role: 'admin' })],
      ['post', '/api/users', newPerson({ permissions: { PRESCRIBE: true } })],
      ['put', `/api/users/${nurse.id}`, { role: 'doctor' }],
      ['put', `/api/users/${manager.id}`, { role: 'admin' }],
      ['put', `/api/users/${manager.id}`, { permissions: { VIEW_AUDIT: true } }],
      ['put', `/api/users/${maskedDoctor.id}`, { permissions: {} }],
      ['put', `/api/users/${doctor.id}`, { password: 'taken over now' }],
      ['put', `/api/users/${doctor.id}`, { role: 'nurse', email: 'mine@example.com' }],
      ['put', `/api/users/${admin.id}`, { pin: '1234' }],
      ['delete', `/api/users/${admin.id}`],
      ['delete', `/api/users/${admin.id}/sessions`],
      ['post', '/api/roles', { name: 'sneaky', permissions: ['PRESCRIBE'] }],
      ['put', '/api/roles/manager', { permissions: ['MANAGE_ROLES', 'PRESCRIBE'] }],
      ['put', '/api/roles/doctor', { permissions: [] }],
    ];
    for (const attempt of attempts)
      expect([attempt, (await manager.send(...attempt)).body.code]).toEqual([attempt, 'FORBIDDEN']);
    expect(
      (await manager.put(`/api/users/${nurse.id}`, { role: 'manager', password: 'within reach' }))
        .status,
    ).toBe(200);
    await manager.put('/api/users/me', { role: 'admin', permissions: { PRESCRIBE: true } });
    expect(await may(manager, 'PRESCRIBE')).toBe(false);
  });

  test('the last active admin cannot be removed in any way', async () => {
    const fresh = await start(newStore());
    await fresh.account({ role: 'admin', isActive: false });
    const admin = await fresh.signedIn({ role: 'admin' });
    const self = `/api/users/${admin.id}`;
    const replies = [
      await admin.put(self, { role: 'user' }),
      await admin.put(self, { isActive: false }),
      await admin.delete(self),
      await admin.delete('/api/users/me', { current_password: PASSWORD }),
    ];
    expect(new Set(replies.map(({ body }) => body.code))).toEqual(new Set(['LAST_ADMIN']));
  });

  test('two admins who step down at once, on two instances, leave one', async () => {
    const store = newStore();
    const instances = [await start(store), await start(store)];
    const admins = [
      await instances[0].signedIn({ role: 'admin' }),
      await instances[1].signedIn({ role: 'admin' }),
    ];
    const replies = await Promise.all(
      admins.map((admin) => admin.put(`/api/users/${admin.id}`, { role: 'user' })),
    );
    expect(statusesOf(replies)).toEqual([200, 409]);
  });

  test('a restart applies what the code changed, and keeps what an admin changed', async () => {
    const store = newStore();
    const admin = await (await start(store, CLINIC)).signedIn({ role: 'admin' });
    await admin.put('/api/roles/doctor', { permissions: ['PRESCRIBE', 'VIEW_AUDIT'] });
    const restarted = await start(store, {
      ...CLINIC,
      roles: { doctor: ['VIEW_PATIENTS', 'VIEW_USERS'] },
    });
    const { payload } = (await admin.copy(restarted).get('/api/roles')).body;
    expect(payload.find(({ name }) => name === 'doctor').permissions).toEqual([
      'VIEW_AUDIT',
      'VIEW_USERS',
    ]);
  });
});
