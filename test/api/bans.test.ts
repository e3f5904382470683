import { z } from 'zod';
import { DAY, HOUR } from '../../src/lib/clock';
import { closingAfterEach, startApi } from '../support/api';
import { current_password } from '../support/factors';
import { beforeNextCall } from '../support/gates';
import { startHost } from '../support/host';
import { importInto } from '../support/imports';
import { galleta } from '../support/processes';
import { inMongo, newEmbeddedStore, onBothStores } from '../support/stores';
import { newPerson, Visitor } from '../support/visitor';

const [start, host] = [closingAfterEach(startApi), closingAfterEach(startHost)];
const outcomeOf = ({ status, body }) => body.code ?? status;
const inAnHour = (api) => new Date(api.clock.now() + HOUR / 2).toISOString();

async function sceneOn(settings) {
  const api = await start({ ...settings, ORGS: 'on' });
  const [admin, ana] = [await api.signedIn({ role: 'admin' }), await api.signedIn()];
  const path = `/api/users/${ana.id}`;
  return {
    ...{ api, admin, ana, path },
    ban: (more = {}) => admin.post(`${path}/ban`, { reason: 'Spam', ...more }),
    shown: async () => (await admin.get(path)).body.payload,
    signsIn: async () => outcomeOf(await api.visitor().login(ana.person)),
    events: async () =>
      (await admin.get(`/api/audit?user=${ana.id}`)).body.payload
        .filter(({ action }) => /^user\.(?!created)/.test(action))
        .reverse(),
  };
}

onBothStores((newStore) => {
  test('a ban puts out the last owner of an organisation, and lifting it brings nothing back', async () => {
    const { api, admin, ana, path, ban, shown, signsIn, events } = await sceneOn(newStore());
    await ana.post('/api/orgs', { name: 'Shield' });
    const { key } = (await ana.post('/api/users/me/keys', { name: 'k', current_password })).body
      .payload;
    const script = api.visitor({ authorization: `Bearer ${key}` });
    expect(outcomeOf(await admin.put(path, { isActive: false }))).toBe('LAST_OWNER');

    expect((await ban({ reason: ' <b>Spam</b> ' })).status).toBe(200);
    expect(await shown()).toMatchObject({
      isActive: false,
      ban: { reason: '<b>Spam</b>', until: null },
    });
    expect([await signsIn(), await ana.isSignedIn(), await script.isSignedIn()]).toEqual([
      'ACCOUNT_DISABLED',
      false,
      false,
    ]);

    await admin.delete(`${path}/ban`);
    expect(await shown()).toMatchObject({ isActive: true, ban: null });
    expect([await signsIn(), await ana.isSignedIn(), await script.isSignedIn()]).toEqual([
      200,
      false,
      false,
    ]);
    expect(await events()).toMatchObject([
      { action: 'user.banned', actor: { _id: admin.id }, details: { reason: '<b>Spam</b>' } },
      { action: 'user.updated', details: { isActive: false } },
      { action: 'user.unbanned' },
      { action: 'user.updated', details: { isActive: true } },
    ]);
  });

  test('a ban ends at its time, and the sweep records that once', async () => {
    const { api, admin, ban, shown, signsIn, events } = await sceneOn(newStore());
    await ban({ until: inAnHour(api) });
    expect(await signsIn()).toBe('ACCOUNT_DISABLED');

    api.clock.advance(HOUR / 2);
    expect([await signsIn(), await shown()]).toMatchObject([200, { isActive: true, ban: null }]);
    await Promise.all([api.services.housekeeping.sweep(), api.services.housekeeping.sweep()]);
    expect((await admin.get('/api/users?isActive=false')).body.payload).toEqual([]);
    expect((await events()).slice(2)).toMatchObject([
      { action: 'user.unbanned', actor: null },
      { action: 'user.updated', details: { isActive: true } },
    ]);
  });

  test.each(['before', 'during', 'just after'])(
    'an account that is disabled %s its ban stays so',
    async (when) => {
      const { api, admin, path, ban, shown, signsIn } = await sceneOn(newStore());
      const disableIf = (now) => now === when && admin.put(path, { isActive: false });
      await disableIf('before');
      await ban({ until: inAnHour(api) });
      await disableIf('during');
      api.clock.advance(HOUR / 2);
      await disableIf('just after');
      expect([await signsIn(), (await shown()).ban]).toEqual(['ACCOUNT_DISABLED', null]);
      await api.services.housekeeping.sweep();
      await admin.delete(`${path}/ban`);
      expect(await signsIn()).toBe('ACCOUNT_DISABLED');
    },
  );

  test('enabling lifts a ban, whose end then undoes no later disabling', async () => {
    const { api, admin, path, ban, signsIn } = await sceneOn(newStore());
    await ban({ until: inAnHour(api) });
    await admin.put(path, { isActive: true });
    expect(await signsIn()).toBe(200);
    await admin.put(path, { isActive: false });
    api.clock.advance(HOUR / 2);
    expect(await signsIn()).toBe('ACCOUNT_DISABLED');
  });

  test('a new password at the last moment does not dodge it', async () => {
    const { api, ana, ban, shown } = await sceneOn(newStore());
    const other = await start(api.settings);
    beforeNextCall(api.services.store.journal, 'insert', () =>
      ana
        .copy(other)
        .put('/api/users/me/password', { current_password, password: 'a new password' }),
    );
    expect([(await ban()).status, (await shown()).isActive]).toEqual([200, false]);
  });

  test('it is stored as disabled, and goes through an export and an import', async () => {
    const { api, ana, ban } = await sceneOn(newStore());
    const until = new Date(Date.now() + DAY).toISOString();
    await ana.post('/api/orgs', { name: 'Shield' });
    await ban({ reason: '=Spam, "much"', until });
    if (api.settings.MONGO_URL) {
      const stored = await inMongo(api.settings, (db) =>
        db.collection('users').findOne({ email: ana.person.email }),
      );
      expect(stored.isActive).toBe(false);
    }
    for (const format of ['json', 'csv']) {
      const target = await start(newStore());
      const { stdout } = await galleta(['users', 'export', '--format', format], api.settings);
      expect((await importInto(target, stdout)).code).toBe(0);
      expect(await target.services.accounts.get(ana.id)).toMatchObject({
        isActive: false,
        ban: { reason: '=Spam, "much"', until: Date.parse(until), wasActive: true },
      });
      expect(await target.services.store.orgs.list({ limit: 9 })).toMatchObject([
        { name: 'Shield' },
      ]);
      target.clock.advance(DAY);
      expect((await target.visitor().login(ana.person)).status).toBe(200);
    }
  });
});

test('nobody bans themselves, someone above them or the last admin', async () => {
  const { api, admin } = await sceneOn(newEmbeddedStore());
  const moderator = await api.signedIn({ permissions: { MANAGE_USERS: true } });
  for (const who of [admin, moderator]) {
    expect(outcomeOf(await who.post(`/api/users/${admin.id}/ban`, { reason: 'x' }))).toBe(
      'FORBIDDEN',
    );
  }
  expect(await galleta(['users', 'ban', admin.person.email], api.settings)).toMatchObject({
    code: 1,
    output: 'galleta: The last active admin cannot be removed\n',
  });
});

test.each([
  [{ reason: ' ' }, 'reason'],
  [{ reason: 'x'.repeat(501) }, 'reason'],
  [{ until: 'tomorrow' }, 'until'],
  [{ until: '2001-01-01' }, 'until'],
  [{ until: '2999-02-30' }, 'until'],
  [{ until: '' }, undefined],
  [{ until: null }, undefined],
  [{ until: ' 2999-01-31T09:00:00-03:00 ' }, undefined],
  [{ until: '2999-01-31 09:00:00+0100' }, undefined],
  [{ until: '2999-01-31T09:00:00' }, 'until'],
])('a ban with %j has its fault in %s', async (fields, field) => {
  const { ban, shown } = await sceneOn(newEmbeddedStore());
  expect([(await ban(fields)).body.field, (await shown()).isActive]).toEqual([
    field,
    Boolean(field),
  ]);
});

test('the command line and an application ban and unban', async () => {
  const server = await host(newEmbeddedStore(), (app, auth) => app.use(auth.router));
  const { users } = server.auth;
  const person = newPerson();
  const { _id } = await users.create(person);
  const run = async (...words) => (await galleta(['users', ...words], server.settings)).output;

  const until = new Date(Date.now() + DAY);
  expect((await users.ban(_id, { reason: 'Spam', until })).ban).toEqual({
    reason: 'Spam',
    until: until.toISOString(),
  });
  expect(await run('list')).toContain(' banned ');
  expect(await run('unban', person.email)).toBe(`Lifted the ban on ${person.email}\n`);
  expect((await new Visitor(server).login(person)).status).toBe(200);

  await run('ban', person.email, '--reason', 'Again', '--until', '2999-01-31');
  expect((await users.get(_id)).ban).toEqual({
    reason: 'Again',
    until: '2999-01-31T00:00:00.000Z',
  });
  expect(await users.unban(_id)).toMatchObject({ isActive: true, ban: null });
  expect(await users.ban('nobody', { reason: 'Spam' })).toBeNull();
  await expect(users.ban(_id, { reason: 'Spam', until: new Date(NaN) })).rejects.toMatchObject({
    field: 'until',
  });
});

test("a host's own fields keep the names that Galleta has since come to use", async () => {
  const own = { ban: 'a', changeId: 'b', permissionChanges: 'c' };
  const fields = Object.fromEntries(Object.keys(own).map((name) => [name, z.string().optional()]));
  const server = await host(newEmbeddedStore(), (app, auth) => app.use(auth.router), { fields });
  const { users, sessions } = server.auth;
  const [admin, ana] = [
    await users.create(newPerson({ role: 'admin' })),
    await users.create(newPerson()),
  ];
  const visitor = new Visitor(server, { cookie: (await sessions.create(admin._id)).cookie });
  await visitor.put(`/api/users/${ana._id}`, own);
  expect(await users.ban(ana._id, { reason: 'Spam' })).toMatchObject({ ...own, isActive: false });
});
