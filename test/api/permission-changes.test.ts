import { useApi } from '../support/api';
import { beforeNextCall } from '../support/gates';
import { onBothStores } from '../support/stores';

onBothStores((newStore) => {
  const api = useApi(newStore);
  const permissionsOf = async ({ id }) => (await api.services.accounts.get(id)).permissions;

  test('permissionChanges leaves the others as they are at the moment of the write', async () => {
    const [admin, other] = [
      await api.signedIn({ role: 'admin' }),
      await api.signedIn({ role: 'admin' }),
    ];
    const ana = await api.account({ permissions: { VIEW_USERS: true, VIEW_AUDIT: true } });
    const change = (by, permissionChanges) => by.put(`/api/users/${ana.id}`, { permissionChanges });
    beforeNextCall(api.services.accounts, 'checked', () => change(other, { VIEW_AUDIT: null }));
    await change(admin, { MANAGE_ROLES: false });
    expect(await permissionsOf(ana)).toEqual({ VIEW_USERS: true, MANAGE_ROLES: false });
  });

  test('it gives nothing that the caller lacks or that is not defined, and not at /me', async () => {
    const moderator = await api.signedIn({ permissions: { MANAGE_USERS: true } });
    const ana = await api.account();
    const replies = [
      await moderator.put(`/api/users/${ana.id}`, { permissionChanges: { VIEW_AUDIT: true } }),
      await moderator.put(`/api/users/${moderator.id}`, {
        permissionChanges: { VIEW_AUDIT: true },
      }),
      await moderator.put(`/api/users/${ana.id}`, { permissionChanges: { UNKNOWN: true } }),
      await moderator.put(`/api/users/${ana.id}`, {
        permissions: {},
        permissionChanges: { VIEW_USERS: false },
      }),
      await moderator.put('/api/users/me', { permissionChanges: { VIEW_AUDIT: true } }),
    ];
    expect(replies.map(({ status }) => status)).toEqual([403, 403, 400, 400, 200]);
    expect([await permissionsOf(ana), await permissionsOf(moderator)]).toEqual([
      {},
      { MANAGE_USERS: true },
    ]);
  });
});
