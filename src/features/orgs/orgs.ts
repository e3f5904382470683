import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import type { Org } from '../../models/orgs';
import type { Repositories } from '../../repositories/store';
import type { Accounts } from '../../services/accounts/accounts';
import type { Actor } from '../../services/audit/audit-log';
import type { Journal } from '../../services/journal/journal';
import { userLock } from '../../services/journal/locks';
import type { PendingChange } from '../../services/journal/pending-change';
import { pageOf, type Page } from '../../services/paging';
import { assertNotNarrowed } from '../../services/sessions/limits';
import type { Agent } from '../../services/sessions/sessions';
import type { Access } from './access';
import type { Paging } from './dto';
import { about, type OrgAudit } from './events';
import type { Members } from './members';
import type { OrgWithRole, Roster } from './roster';

interface Uses {
  store: Repositories;
  roster: Roster;
  access: Access;
  members: Members;
  accounts: Accounts;
  journal: Journal;
  audit: OrgAudit;
  clock: Clock;
}

export class Orgs {
  private readonly newId: () => string;

  constructor(private readonly uses: Uses) {
    this.newId = createIdMaker(uses.clock);
  }

  async create(actor: Actor, name: string, ownerId: string): Promise<Org> {
    const { access, members, accounts, journal, audit } = this.uses;
    access.assertMayChange(actor);
    return journal.run(actor, [userLock(ownerId)], async (change) => {
      const owner = await accounts.get(ownerId);
      if (!owner.isActive) throw new ApiError('ACCOUNT_DISABLED');
      const org = { id: this.newId(), name };
      // In this order, the organisation is never seen without its owner.
      await members.insert(change, org.id, owner, 'owner');
      await change.insert('orgs', org.id, { name });
      change.record(audit.event('org.created', actor, owner, about(org)));
      return org;
    });
  }

  get(actor: Actor, orgId: string): Promise<OrgWithRole> {
    return this.uses.access.reading(actor, orgId, 'member');
  }

  async listOwn(agent: Agent, { cursor, limit }: Paging): Promise<Page<OrgWithRole>> {
    assertNotNarrowed(agent);
    const orgs = await this.uses.roster.orgsOf(agent.user.id);
    return pageOf(
      orgs.filter(({ id }) => !cursor || id < cursor),
      limit,
    );
  }

  async listAll({ cursor, limit }: Paging): Promise<Page<Org>> {
    return pageOf(await this.uses.store.orgs.list({ beforeId: cursor, limit: limit + 1 }), limit);
  }

  rename(actor: Actor, orgId: string, name: string): Promise<void> {
    const { access, audit } = this.uses;
    return access.changing(actor, orgId, 'admin', async (change, org) => {
      if (org.name === name) return;
      await change.update('orgs', orgId, { name });
      change.record(
        audit.event('org.updated', actor, undefined, about({ ...org, name }, { from: org.name })),
      );
    });
  }

  delete(actor: Actor, orgId: string): Promise<void> {
    return this.uses.access.changing(actor, orgId, 'owner', (change, org) => {
      this.addDeletion(change, actor, org);
    });
  }

  addDeletion(change: PendingChange, actor: Actor, org: Org): void {
    change.step({ do: 'deleteOrg', id: org.id });
    change.announce(`org:${org.id}`);
    change.record(this.uses.audit.event('org.deleted', actor, undefined, about(org)));
  }
}
