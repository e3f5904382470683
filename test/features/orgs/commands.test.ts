import { useApi } from '../../support/api';
import { galleta } from '../../support/processes';
import { newEmbeddedStore } from '../../support/stores';

const api = useApi(newEmbeddedStore, { ORGS: 'on' });

test('without the setting, the command line keeps a last owner, and can free one', async () => {
  const [ana, ben] = [await api.signedIn(), await api.signedIn()];
  const id = (await ana.post('/api/orgs', { name: 'North' })).body.payload;
  const run = (...args) => galleta(args, { DATA_DIR: api.settings.DATA_DIR });
  const deleteAna = () => run('users', 'delete', ana.person.email, '--yes');

  expect(await deleteAna()).toMatchObject({
    code: 1,
    output: expect.stringContaining(`${id} must keep an owner`),
  });
  expect((await run('orgs', 'list', ana.person.email)).stdout).toBe(`${id}\towner\tNorth\n`);
  await run('orgs', 'add-owner', id, ben.person.email);
  expect((await deleteAna()).code).toBe(0);
  expect((await ben.get(`/api/orgs/${id}/members`)).body.payload).toMatchObject([
    { _id: ben.id, role: 'owner' },
  ]);
  await run('orgs', 'delete', id);
  expect((await ben.get('/api/orgs')).body.payload).toEqual([]);
});
