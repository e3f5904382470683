import type { Services } from '../../container';
import { ApiError } from '../../errors';
import { createIdMaker } from '../../lib/ids';
import type { Org } from '../../models/orgs';
import type { Actor } from '../../services/audit/audit-log';
import { userLock } from '../../services/journal/locks';
import type { PendingChange } from '../../services/journal/pending-change';
import { aboutOrg, type OrgWithRole, type Roster } from '../../services/memberships/roster';
import { pageOf, type Page } from '../../services/paging';
import type { Caller } from '../../services/sessions/caller';
import { assertNotNarrowed } from '../../services/sessions/limits';
import type { Access } from './access';
import type { Paging } from './dto';
import type { Members } from './members';

interface Dependencies extends Pick<
  Services,
  'store' | 'accounts' | 'journal' | 'audit' | 'clock'
> {
  roster: Roster;
  access: Access;
  members: Members;
}

export class Orgs {
  private readonly newId: () => string;

  constructor(private readonly deps: Dependencies) {
    this.newId = createIdMaker(deps.clock);
  }

  async create(actor: Actor, name: string, ownerId: string): Promise<Org> {
    const { access, members, accounts, journal, audit } = this.deps;
    access.assertMayChange(actor);
    return journal.run(actor, [userLock(ownerId)], async (change) => {
      const owner = await accounts.get(ownerId);
      if (!owner.isActive) throw new ApiError('ACCOUNT_DISABLED');
      const org = { id: this.newId(), name };
      // In this order, the organisation is never seen without its owner.
      await members.insert(change, org.id, owner, 'owner');
      await change.insert('orgs', org.id, { name });
      change.record(audit.event('org.created', actor, owner, aboutOrg(org)));
      return org;
    });
  }

  get(actor: Actor, orgId: string): Promise<OrgWithRole> {
    return this.deps.access.authorize(actor, orgId, 'member');
  }

  async listOwn(caller: Caller, { cursor, limit }: Paging): Promise<Page<OrgWithRole>> {
    assertNotNarrowed(caller);
    const orgs = await this.deps.roster.orgsOf(caller.user.id);
    return pageOf(
      orgs.filter(({ id }) => !cursor || id < cursor),
      limit,
    );
  }

  async listAll({ cursor, limit }: Paging): Promise<Page<Org>> {
    return pageOf(await this.deps.store.orgs.list({ beforeId: cursor, limit: limit + 1 }), limit);
  }

  rename(actor: Actor, orgId: string, name: string): Promise<void> {
    const { access, audit } = this.deps;
    return access.runChange(actor, orgId, 'admin', async (change, org) => {
      if (org.name === name) return;
      await change.update('orgs', orgId, { name });
      change.record(
        audit.event(
          'org.updated',
          actor,
          undefined,
          aboutOrg({ ...org, name }, { from: org.name }),
        ),
      );
    });
  }

  delete(actor: Actor, orgId: string): Promise<void> {
    return this.deps.access.runChange(actor, orgId, 'owner', (change, org) => {
      this.addDeletion(change, actor, org);
    });
  }

  addDeletion(change: PendingChange, actor: Actor, org: Org): void {
    change.step({ do: 'deleteOrg', id: org.id });
    change.announce(`org:${org.id}`);
    change.record(this.deps.audit.event('org.deleted', actor, undefined, aboutOrg(org)));
  }
}
