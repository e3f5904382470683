import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import type { Org } from '../../models/orgs';
import type { Repositories } from '../../repositories/store';
import type { Actor } from '../../services/audit/audit-log';
import type { ChangeFeed } from '../../services/change-feed';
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
  feed: ChangeFeed;
  audit: OrgAudit;
  clock: Clock;
}

export class Orgs {
  private readonly newId: () => string;

  constructor(private readonly uses: Uses) {
    this.newId = createIdMaker(uses.clock);
  }

  create(actor: Actor, name: string, ownerId: string): Promise<Org> {
    const { store, members, feed, audit } = this.uses;
    return members.joining(actor, ownerId, async (owner) => {
      if (!owner.isActive) throw new ApiError('ACCOUNT_DISABLED');
      await members.assertMayJoinAnother(owner);
      const org = { id: this.newId(), name };
      await feed.announcing(`user:${owner.id}`, async () => {
        // In this order, a crash leaves no organisation without its owner.
        await store.memberships.insertMany([
          { id: this.newId(), orgId: org.id, userId: owner.id, role: 'owner' },
        ]);
        await store.orgs.insertMany([org]);
      });
      await audit.record('org.created', actor, owner, about(org));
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
    const { store, access, audit } = this.uses;
    return access.changing(actor, orgId, 'admin', async (org) => {
      if (org.name === name) return;
      await store.orgs.rename(orgId, name);
      await audit.record(
        'org.updated',
        actor,
        undefined,
        about({ ...org, name }, { from: org.name }),
      );
    });
  }

  delete(actor: Actor, orgId: string): Promise<void> {
    const { store, access, feed, audit } = this.uses;
    return access.changing(actor, orgId, 'owner', async (org) => {
      await feed.announcing(`org:${orgId}`, () => store.orgs.delete(orgId));
      await audit.record('org.deleted', actor, undefined, about(org));
      await store.invitations.deleteMany({ orgId });
      await store.memberships.deleteMany({ orgId });
    });
  }
}
