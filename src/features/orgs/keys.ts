import type { Services } from '../../container';
import { ApiError } from '../../errors';
import { createIdMaker } from '../../lib/ids';
import type { User } from '../../models/records';
import type { Decision } from '../../services/accounts/account-writer';
import { newKey, withKey } from '../../services/accounts/stored-keys';
import type { Actor } from '../../services/audit/audit-log';
import type { PendingChange } from '../../services/journal/pending-change';
import { orgLock } from '../../services/memberships/roster';
import { batchesOf } from '../../services/paging';
import type { Caller } from '../../services/sessions/caller';
import { assertMayChangeCredentials } from '../../services/sessions/limits';
import type { Access } from './access';
import type { NewOrgKey, OrgKey } from './dto';
import type { OrgRoles } from './roles';

export const orgKeysOf = (maker: User, orgId: string): OrgKey[] =>
  (maker.credentials.keys ?? []).flatMap((key) =>
    key.org?.id === orgId ? { ...key, role: key.org.role, maker } : [],
  );

interface Dependencies extends Pick<
  Services,
  'store' | 'accounts' | 'writer' | 'reauthentication' | 'audit' | 'clock'
> {
  access: Access;
  roles: OrgRoles;
}

/** An organisation's API keys. Each is stored with its maker, so what ends their keys ends it too. */
export class OrgKeys {
  private readonly newId: () => string;

  constructor(private readonly deps: Dependencies) {
    this.newId = createIdMaker(deps.clock);
  }

  async create(
    caller: Caller,
    orgId: string,
    { name, role, expiresIn, current_password }: NewOrgKey,
  ): Promise<{ _id: string; key: string }> {
    const { access, roles, accounts, reauthentication, writer, clock } = this.deps;
    async function assertMayGrant(): Promise<void> {
      roles.assertMayGrant((await access.authorize(caller, orgId, 'admin')).role, role);
    }
    access.assertMayChange(caller);
    await assertMayGrant();
    const maker = await accounts.get(caller.user.id);
    await reauthentication.byPassword(caller, maker, current_password);
    const fields = { id: this.newId(), name, expiresIn, permissions: [], org: { id: orgId, role } };
    const { token, key } = newKey(maker, fields, clock.now());
    const decide: Decision = ({ credentials }) => ({ credentials: withKey(credentials, key) });
    await writer.change(maker, caller, decide, undefined, {
      // A demotion at this moment then either refuses the key, or finds it and ends it.
      async alongWith(change) {
        await change.lock(orgLock(orgId));
        await assertMayGrant();
      },
    });
    return { _id: key.id, key: token };
  }

  async list(caller: Caller, orgId: string): Promise<OrgKey[]> {
    await this.deps.access.authorize(caller, orgId, 'admin');
    return this.findAll(orgId);
  }

  delete(caller: Caller, orgId: string, id: string): Promise<void> {
    const { access, roles } = this.deps;
    assertMayChangeCredentials(caller);
    return access.runChange(caller, orgId, 'admin', async (change, org) => {
      const key = (await this.findAll(orgId)).find((each) => each.id === id);
      if (!key) throw new ApiError('NOT_FOUND', { message: 'Key not found' });
      roles.assertMayGrant(org.role, key.role);
      this.drop(change, caller, orgId, [key]);
    });
  }

  /** Only owners and admins make keys, and a demotion ends theirs. */
  async findAll(orgId: string): Promise<OrgKey[]> {
    const { memberships, users } = this.deps.store;
    const keys: OrgKey[] = [];
    for (const role of ['owner', 'admin']) {
      for await (const batch of batchesOf((page) => memberships.list({ ...page, orgId, role }))) {
        const makers = await users.findByIds(batch.map(({ userId }) => userId));
        keys.push(...makers.flatMap((maker) => orgKeysOf(maker, orgId)));
      }
    }
    return keys.sort((one, other) => (one.id < other.id ? -1 : 1));
  }

  /** For a change that holds the organisation's lock. */
  drop(change: PendingChange, actor: Actor, orgId: string, keys: OrgKey[]): void {
    for (const { id, name, role, maker } of keys) {
      change.step({ do: 'dropKeys', userId: maker.id, ids: [id] });
      change.announce(`user:${maker.id}`);
      change.record(this.deps.audit.event('key.removed', actor, maker, { name, orgId, role }));
    }
  }
}
