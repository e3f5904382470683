import { openStore } from '../../../src/repositories/open-store';
import { closingAfterEach } from '../../support/api';
import { onBothStores } from '../../support/stores';
import { parseConfig } from '../../support/wiring';

const open = closingAfterEach((settings) => openStore(parseConfig(settings).store));

onBothStores((newStore) => {
  test('organisations, memberships and invitations keep their contract', async () => {
    const { orgs, memberships, invitations } = await open(newStore());
    const idsOf = async (found) => (await found).map(({ id }) => id).join('');

    await orgs.insertMany([]);
    await orgs.insertMany([
      { id: 'a', name: 'A' },
      { id: 'a', name: 'Again' },
      { id: 'b', name: 'B' },
    ]);
    await orgs.updateVersion('b', null, { name: '$name', version: 'v' });
    for (const id of ['c', 'd']) await orgs.insertDraft(id, `draft:${id}`);
    await orgs.deleteDraftsBefore('draft:d');
    expect([await orgs.findVersion('c'), await orgs.findVersion('d')]).toEqual([null, 'draft:d']);
    expect(await orgs.list({ limit: 9 })).toEqual([
      { id: 'b', name: '$name' },
      { id: 'a', name: 'A' },
    ]);
    expect(await idsOf(orgs.list({ limit: 9, beforeId: 'b' }))).toBe('a');
    await orgs.delete('a');
    expect(await idsOf(orgs.findByIds(['a', 'b', 'd']))).toBe('b');

    const member = (id, orgId, userId) => ({ id, orgId, userId, role: 'member' });
    await memberships.insertMany([
      member('1', 'a', 'x'),
      member('2', 'a', 'x'),
      member('3', 'a', 'y'),
      member('4', 'b', 'x'),
    ]);
    await memberships.updateVersion('1', null, { role: 'owner', version: 'v' });
    expect([
      await memberships.count('a'),
      await memberships.find('b', 'y'),
      await memberships.find('b', 'x'),
    ]).toEqual([2, null, member('4', 'b', 'x')]);
    expect(await idsOf(memberships.list({ orgId: 'a', limit: 1 }))).toBe('3');
    expect(await idsOf(memberships.list({ orgId: 'a', role: 'owner', limit: 9 }))).toBe('1');
    await memberships.deleteMany({ userId: 'x' });
    expect(await idsOf(memberships.findByUsers(['x', 'y']))).toBe('3');

    const invitation = (id, more = {}) => ({
      id,
      orgId: 'a',
      email: id,
      emailKey: id,
      role: 'member',
      senderId: null,
      sentWith: null,
      digest: null,
      expiresAt: 10,
      ...more,
    });
    await invitations.insertMany([
      invitation('1'),
      invitation('2', { senderId: 'x' }),
      invitation('3', { expiresAt: 5 }),
      invitation('4', { orgId: 'b', senderId: 'x' }),
    ]);
    await invitations.setDigest('1', 'd');
    expect([await invitations.findByDigest('d'), await invitations.findByDigest('')]).toEqual([
      invitation('1', { digest: 'd' }),
      null,
    ]);
    const listed = (more) => idsOf(invitations.list({ orgId: 'a', now: 5, limit: 9, ...more }));
    expect([
      await listed({}),
      await listed({ beforeId: '2' }),
      await listed({ emailKey: '2' }),
      await listed({ id: '4' }),
    ]).toEqual(['21', '1', '2', '']);
    await invitations.deleteMany({ orgId: 'a', senderId: 'x' });
    await invitations.deleteExpired(5);
    expect([await listed({ now: 0 }), await listed({ orgId: 'b' })]).toEqual(['1', '4']);
  });
});
