import { without } from '../../lib/objects';
import type { Step } from '../../models/journal';
import type { Repositories } from '../../repositories/store';
import { stopWrite } from './user-writes';

const USERS_AT_ONCE = 50;

export async function runStep(store: Repositories, entryId: string, step: Step): Promise<unknown> {
  switch (step.do) {
    case 'update':
      return store[step.in].updateVersion(step.key, step.version, {
        ...step.changes,
        version: entryId,
      });
    case 'delete':
      return store[step.in].deleteVersion(step.key, step.version);
    case 'deleteSession':
      return store.sessions.delete(step.id);
    case 'deleteSessions':
      return store.sessions.deleteByUser(step.userId, step.upToId, step.exceptId);
    case 'deleteLinks':
      return store.oneTimeTokens.deleteByUser(step.userId, step.purposes);
    case 'deleteOrg':
      await store.orgs.delete(step.id);
      await store.invitations.deleteMany({ orgId: step.id });
      return store.memberships.deleteMany({ orgId: step.id });
    case 'deleteMemberships':
      return store.memberships.deleteMany(step.filter);
    case 'deleteInvitation':
      return store.invitations.deleteMany({ orgId: step.orgId, id: step.id });
    case 'dropKeys':
      return dropKeys(store, step.userId, step.ids);
    case 'dropPermission':
      return dropPermission(store, entryId, step.code, [...step.userIds]);
    case 'cancelChangesBy':
      return cancelChangesBy(store, entryId, step.userId);
  }
}

async function dropKeys({ users }: Repositories, userId: string, ids: string[]): Promise<void> {
  for (;;) {
    const [user] = await users.findByIds([userId]);
    const keys = user?.credentials.keys?.filter(({ id }) => !ids.includes(id));
    if (!user || keys?.length === user.credentials.keys?.length) return;
    const { credentials, revision } = user;
    const changes = { credentials: { ...credentials, keys }, revision: revision + 1 };
    if (await users.update(userId, changes, { revision })) return;
  }
}

async function dropPermission(
  { users, journal }: Repositories,
  entryId: string,
  code: string,
  left: string[],
): Promise<void> {
  while (left.length > 0) {
    const found = await users.findByIds(left.splice(0, USERS_AT_ONCE));
    // After the read: once the entry is gone, a grant may be of a new permission with this code.
    if ((await journal.list({ id: entryId })).length === 0) return;
    const holders = found.filter(({ permissions }) => code in permissions);
    const writes = holders.map(async ({ id, permissions, revision }) => {
      const rest = without(permissions, [code]) as typeof permissions;
      const changes = { permissions: rest, revision: revision + 1 };
      if (!(await users.update(id, changes, { revision }))) left.push(id);
    });
    await Promise.all(writes);
  }
}

/** Each of them starts again, and so finds out whether its session still counts. */
async function cancelChangesBy(
  { users, journal }: Repositories,
  entryId: string,
  actorId: string,
): Promise<void> {
  for (const { id, plan } of await journal.list({ actorId })) {
    if (id === entryId || (!plan && (await journal.cancel(id)))) continue;
    const userWrite = (plan ?? (await journal.list({ id }))[0]?.plan)?.userWrite;
    if (userWrite) await stopWrite(users, userWrite);
  }
}
