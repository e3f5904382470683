import type { Services } from '../../container';
import { ApiError, invalidField } from '../../errors';
import type { Membership } from '../../models/orgs';
import { forbidden } from '../../services/access/policy';
import type { PendingChange } from '../../services/journal/pending-change';
import { orgLock, type OrgWithRole, type Roster } from '../../services/memberships/roster';
import type { Caller } from '../../services/sessions/caller';
import { noSuchOrg, type Access } from './access';
import type { Approvals } from './approvals';
import type { Members } from './members';
import type { Orgs } from './orgs';

interface Dependencies extends Pick<Services, 'store' | 'userAdmin' | 'journal' | 'hooks'> {
  roster: Roster;
  access: Access;
  members: Members;
  orgs: Orgs;
  approvals: Approvals;
}

/** Whoever may manage a user may hand over or delete what that user owns. */
export class OrgAdmin {
  constructor(private readonly deps: Dependencies) {}

  async listOf(caller: Caller, userId: string): Promise<OrgWithRole[]> {
    await this.deps.userAdmin.coveredUser(caller, userId);
    return this.deps.roster.orgsOf(userId);
  }

  /** The former owner stays, as a member. */
  async handOver(caller: Caller, userId: string, orgId: string, newOwnerId: string): Promise<void> {
    const { members, approvals } = this.deps;
    if (newOwnerId === userId) throw invalidField('userId', 'must be someone else');
    await approvals.run(orgId, caller.client, (approve) =>
      this.runChange(caller, userId, orgId, async (change, org, membership) => {
        const newOwner = await members.lockUser(change, newOwnerId);
        if (!newOwner.isActive) throw new ApiError('ACCOUNT_DISABLED');
        await members.giveRole(change, caller, org, newOwner, 'owner', approve);
        await members.writeRole(change, caller, org, membership, 'member');
      }),
    );
  }

  async delete(caller: Caller, userId: string, orgId: string): Promise<void> {
    const { orgs, hooks } = this.deps;
    const org = await this.runChange(caller, userId, orgId, (change, found) =>
      orgs.addDeletion(change, caller, found),
    );
    await hooks.tell('afterOrgDelete', { org }, caller.client);
  }

  private async runChange<Result>(
    caller: Caller,
    userId: string,
    orgId: string,
    plan: (change: PendingChange, org: OrgWithRole, membership: Membership) => Promise<Result>,
  ): Promise<Result> {
    const { store, roster, access, userAdmin, journal } = this.deps;
    access.assertMayChange(caller);
    await userAdmin.coveredUser(caller, userId);
    return journal.run(caller, [orgLock(orgId)], async (change) => {
      const membership = await store.memberships.find(orgId, userId);
      const org = await roster.findOrg(orgId);
      if (!membership || !org) throw noSuchOrg();
      if (membership.role !== 'owner') throw forbidden('This user does not own the organisation');
      return plan(change, { ...org, role: 'owner' }, membership);
    });
  }
}
