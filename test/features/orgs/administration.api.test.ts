import { useApi } from '../../support/api';
import { onBothStores } from '../../support/stores';
import { orgOn, outcomeOf } from './scene';

onBothStores((newStore) => {
  const api = useApi(newStore, { ORGS: 'on' });
  let admin;
  beforeAll(async () => (admin = await api.signedIn({ role: 'admin' })));

  async function scene() {
    const org = await orgOn(api, undefined, ['owner', 'member']);
    const [ana, ben] = org.people;
    const of = ({ id }) => `/api/users/${id}/orgs`;
    const handOver = (by, from, userId) => by.post(`${of(from)}/${org.id}/handover`, { userId });
    return { ...org, ana, ben, of, handOver };
  }

  test("an administrator lists a banned owner's organisations, and hands one over", async () => {
    const { id, path, ana, of, handOver } = await scene();
    const cai = await api.signedIn();
    await admin.post(`/api/users/${ana.id}/ban`, { reason: 'Spam' });
    expect((await admin.get(of(ana))).body.payload).toMatchObject([{ _id: id, role: 'owner' }]);

    expect((await handOver(admin, ana, cai.id)).status).toBe(200);
    expect((await cai.get(path)).body.payload.role).toBe('owner');
    expect((await admin.get(of(ana))).body.payload).toMatchObject([{ role: 'member' }]);
    expect((await admin.delete(`/api/users/${ana.id}`)).status).toBe(200);
  });

  test('an administrator deletes one, on record', async () => {
    const { id, path, ana, ben, of } = await scene();
    expect((await admin.delete(`${of(ana)}/${id}`)).status).toBe(200);
    expect((await ben.get(path)).status).toBe(404);
    expect((await admin.get('/api/audit?action=org.deleted')).body.payload).toMatchObject([
      { actor: { _id: admin.id }, details: { orgId: id } },
    ]);
  });

  test('only what a user owns, only to an active user, and only by someone who may manage them', async () => {
    const { id, path, ana, ben, of, handOver } = await scene();
    const disabled = await api.account({ isActive: false });
    const moderator = await api.signedIn({ permissions: { MANAGE_USERS: true } });
    await admin.put(`/api/users/${ana.id}`, { permissions: { VIEW_AUDIT: true } });
    const replies = [
      await handOver(admin, ben, admin.id),
      await admin.delete(`${of(ben)}/${id}`),
      await handOver(admin, moderator, ben.id),
      await handOver(admin, ana, disabled.id),
      await handOver(admin, ana, 'nobody'),
      await handOver(admin, ana, ana.id),
      await handOver(moderator, ana, moderator.id),
      await handOver(ben, ana, ben.id),
      await ben.get(of(ana)),
    ];
    expect(replies.map(outcomeOf)).toEqual([
      ...[
        'FORBIDDEN',
        'FORBIDDEN',
        'NOT_FOUND',
        'ACCOUNT_DISABLED',
        'USER_NOT_FOUND',
        'INVALID_FIELD',
      ],
      ...['FORBIDDEN', 'FORBIDDEN', 'FORBIDDEN'],
    ]);
    expect((await ana.get(path)).body.payload.role).toBe('owner');
  });
});
