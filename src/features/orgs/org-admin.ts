import { ApiError, invalidField } from '../../errors';
import type { Membership } from '../../models/orgs';
import type { Repositories } from '../../repositories/store';
import { forbidden } from '../../services/access/policy';
import type { UserAdmin } from '../../services/accounts/user-admin';
import type { Journal } from '../../services/journal/journal';
import type { PendingChange } from '../../services/journal/pending-change';
import type { Agent } from '../../services/sessions/sessions';
import type { Access } from './access';
import { noSuchOrg } from './errors';
import type { Members } from './members';
import type { Orgs } from './orgs';
import { orgLock, type OrgWithRole, type Roster } from './roster';

interface Uses {
  store: Repositories;
  roster: Roster;
  access: Access;
  members: Members;
  orgs: Orgs;
  userAdmin: UserAdmin;
  journal: Journal;
}

/** Whoever may manage a user may hand over or delete what that user owns. */
export class OrgAdmin {
  constructor(private readonly uses: Uses) {}

  async listOf(agent: Agent, userId: string): Promise<OrgWithRole[]> {
    await this.uses.userAdmin.coveredUser(agent, userId);
    return this.uses.roster.orgsOf(userId);
  }

  /** The former owner stays, as a member. */
  async handOver(agent: Agent, userId: string, orgId: string, newOwnerId: string): Promise<void> {
    const { members } = this.uses;
    if (newOwnerId === userId) throw invalidField('userId', 'must be someone else');
    await this.changing(agent, userId, orgId, async (change, org, membership) => {
      const newOwner = await members.lockUser(change, newOwnerId);
      if (!newOwner.isActive) throw new ApiError('ACCOUNT_DISABLED');
      await members.giveRole(change, agent, org, newOwner, 'owner');
      await members.writeRole(change, agent, org, membership, 'member');
    });
  }

  delete(agent: Agent, userId: string, orgId: string): Promise<void> {
    return this.changing(agent, userId, orgId, (change, org) => {
      this.uses.orgs.addDeletion(change, agent, org);
    });
  }

  private async changing(
    agent: Agent,
    userId: string,
    orgId: string,
    planner: (change: PendingChange, org: OrgWithRole, membership: Membership) => unknown,
  ): Promise<void> {
    const { store, roster, access, userAdmin, journal } = this.uses;
    access.assertMayChange(agent);
    await userAdmin.coveredUser(agent, userId);
    await journal.run(agent, [orgLock(orgId)], async (change) => {
      const membership = await store.memberships.find(orgId, userId);
      const org = await roster.findOrg(orgId);
      if (!membership || !org) throw noSuchOrg();
      if (membership.role !== 'owner') throw forbidden('This user does not own the organisation');
      await planner(change, { ...org, role: 'owner' }, membership);
    });
  }
}
