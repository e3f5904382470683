// Changes that get in each other's way with no fault, or that the store will never take.
import { orgServices } from '../../src/features/orgs/services';
import { MINUTE } from '../../src/lib/clock';
import { closingAfterEach, startApi } from '../support/api';
import { gateOn, outage } from '../support/gates';
import { describeWith, inMongo, newEmbeddedStore, newMongoStore } from '../support/stores';
import { times } from '../support/visitor';
import { sleep } from '../support/waiting';

const start = closingAfterEach(startApi);
const OPERATOR = { client: { address: '', userAgent: 'test' } };

/** As a store across a network would be. Gives the names of the calls that are made. */
function slowDown(api, delayOf) {
  const calls = [];
  gateOn(api.services.store).pass = async (name, call) => {
    calls.push(name);
    await sleep(delayOf(name));
    return call();
  };
  return calls;
}

test('a line that outlasts the lease keeps its order, so that no change starts again', async () => {
  const api = await start({ ...newEmbeddedStore(), ORGS: 'on' });
  const { orgs, members } = orgServices(api.services);
  const { accounts } = api.services;
  const [owner, ...people] = await Promise.all(times(61, () => api.account()));
  const org = await orgs.create(OPERATOR, 'North', owner.id);
  const calls = slowDown(api, () => 4);

  await Promise.all(people.map(({ id }) => members.addOrSetRole(OPERATOR, org.id, id, 'member')));
  await Promise.all(
    people.map(async ({ id }) => accounts.delete(await accounts.get(id), OPERATOR)),
  );
  expect(await api.services.store.memberships.count(org.id)).toBe(1);
  expect(calls.filter((name) => name === 'journal.insert')).toHaveLength(2 * people.length);
});

test('a ban that is slow to check is not pushed aside by the requests of its target', async () => {
  const settings = { ...newEmbeddedStore(), ORGS: 'on' };
  const [api, other] = [await start(settings), await start(settings)];
  const [admin, ana] = [await api.signedIn({ role: 'admin' }), await other.signedIn()];
  const path = `/api/orgs/${(await ana.post('/api/orgs', { name: 'North' })).body.payload}`;
  const calls = slowDown(api, (name) => (name === 'invitations.list' ? 3000 : 0));

  const banning = admin.post(`/api/users/${ana.id}/ban`, { reason: 'Spam' });
  let renames = 0;
  while (calls.filter((name) => name === 'journal.insert').length < 4) {
    if ((await ana.put(path, { name: `Name ${renames++}` })).status === 401) break;
  }
  expect([(await banning).status, calls.filter((name) => name === 'invitations.list')]).toEqual([
    200,
    ['invitations.list'],
  ]);
});

describeWith('MONGOD')("under another application's validator, which an older user fails", () => {
  async function scene() {
    const api = await start(newMongoStore(), { permissions: { SEE: '' } });
    const admin = await api.signedIn({ role: 'admin', phone: '1' });
    const older = await api.account({ role: 'admin', permissions: { SEE: true } });
    const validator = { $jsonSchema: { required: ['phone'] } };
    await inMongo(api.settings, (db) => db.command({ collMod: 'users', validator }));
    return { api, admin, older };
  }

  test('a permission that cannot be taken from them stays, and holds nothing up', async () => {
    const { api, admin } = await scene();
    await expect(
      api.services.roleAdmin.deletePermission(
        { ...OPERATOR, user: await api.services.accounts.get(admin.id) },
        'SEE',
      ),
    ).rejects.toMatchObject({ code: 'STORE_REFUSED' });
    expect((await admin.post('/api/roles', { name: 'vet', permissions: ['SEE'] })).status).toBe(
      200,
    );
  });

  test('their deletion, cut short, holds its locks for a minute at most', async () => {
    const { api, admin, older } = await scene();
    const path = `/api/users/${older.id}`;
    jest.spyOn(api.services.store.users, 'delete').mockRejectedValueOnce(outage());
    expect((await admin.delete(path)).status).toBe(503);
    api.clock.advance(MINUTE);
    expect((await admin.delete(path)).status).toBe(200);
  });
});
