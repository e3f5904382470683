import { orgsLibrary } from '../../../src/features/orgs/library';
import { APPLICATION } from '../../../src/library/users';
import { closingAfterEach, startApi, storeCallsDuring } from '../../support/api';
import { newEmbeddedStore } from '../../support/stores';
import { eventually } from '../../support/waiting';

const start = closingAfterEach(startApi);

async function scene() {
  const api = await start({ ...newEmbeddedStore(), ORGS: 'on' });
  const { requireMember } = orgsLibrary(api.site, APPLICATION);
  const ana = await api.signedIn();
  const id = (await ana.post('/api/orgs', { name: 'North' })).body.payload;
  const headers = { cookie: `coderCookie=${ana.cookies.coderCookie}` };
  const knock = (org) =>
    new Promise((resolve) =>
      requireMember()({ method: 'GET', url: '/', headers, params: { org } }, {}, (error) =>
        resolve(error?.status ?? 200),
      ),
    );
  return { api, ana, id, knock };
}

test('a cached person costs no store call, whatever organisation is named', async () => {
  const { api, id, knock } = await scene();
  const work = async () => expect([await knock(id), await knock('made up')]).toEqual([200, 404]);
  expect(await storeCallsDuring(api, work, () => knock(id))).toBe(0);
});

test('a read that fails is not cached', async () => {
  const { api, id, knock } = await scene();
  jest
    .spyOn(api.services.store.memberships, 'findByUsers')
    .mockRejectedValueOnce(new Error('Down'));
  expect([await knock(id), await knock(id)]).toEqual([500, 200]);
});

test('a read that a change overtook is not cached', async () => {
  const { api, ana, id, knock } = await scene();
  const { orgs } = api.services.store;
  const found = await orgs.findByIds([id]);
  let answer;
  jest.spyOn(orgs, 'findByIds').mockReturnValueOnce(new Promise((resolve) => (answer = resolve)));
  const early = knock(id);
  await eventually(() => expect(orgs.findByIds).toHaveBeenCalled());
  await ana.delete(`/api/orgs/${id}`);
  answer(found);
  expect([await early, await knock(id)]).toEqual([200, 404]);
});
