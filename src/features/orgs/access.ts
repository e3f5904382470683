import type { Services } from '../../container';
import { ApiError } from '../../errors';
import type { OrgRole } from '../../models/orgs';
import type { Actor } from '../../services/audit/audit-log';
import type { PendingChange } from '../../services/journal/pending-change';
import { orgLock, type OrgWithRole, type Roster } from '../../services/memberships/roster';
import { hasSession } from '../../services/sessions/caller';
import {
  assertMayChangeAuthority,
  assertNotImpersonating,
  assertNotNarrowed,
} from '../../services/sessions/limits';
import type { OrgRoles } from './roles';

/** Also for one that the caller is not in. */
export const noSuchOrg = (): ApiError =>
  new ApiError('NOT_FOUND', { message: 'Organisation not found' });

interface Dependencies extends Pick<Services, 'journal' | 'config'> {
  roster: Roster;
  roles: OrgRoles;
}

/** Who may see and change an organisation. The application and the command line count as owners. */
export class Access {
  constructor(private readonly deps: Dependencies) {}

  async authorize(actor: Actor, orgId: string, needed: OrgRole): Promise<OrgWithRole> {
    const org = await this.membershipIn(actor, orgId);
    if (!org) throw noSuchOrg();
    this.deps.roles.assertAtLeast(org.role, needed);
    return org;
  }

  /** One change at a time, each judged by the role that its actor has when its turn comes. */
  async runChange<Result>(
    actor: Actor,
    orgId: string,
    needed: OrgRole,
    plan: (change: PendingChange, org: OrgWithRole) => Result | Promise<Result>,
  ): Promise<Result> {
    this.assertMayChange(actor);
    // Before the lock too, or a non-member could hold it.
    await this.authorize(actor, orgId, needed);
    return this.deps.journal.run(actor, [orgLock(orgId)], async (change) =>
      plan(change, await this.authorize(actor, orgId, needed)),
    );
  }

  /** As `runChange`, for an actor who must be able to give this role. */
  runGrant<Result>(
    actor: Actor,
    orgId: string,
    role: OrgRole,
    plan: (change: PendingChange, org: OrgWithRole) => Promise<Result>,
  ): Promise<Result> {
    return this.runChange(actor, orgId, role === 'owner' ? 'owner' : 'admin', (change, org) => {
      this.deps.roles.assertMayGrant(org.role, role);
      return plan(change, org);
    });
  }

  assertMayChange(actor: Actor): void {
    if (!hasSession(actor)) return;
    assertNotImpersonating(actor);
    assertNotNarrowed(actor);
    assertMayChangeAuthority(actor, this.deps.config);
  }

  private async membershipIn(actor: Actor, orgId: string): Promise<OrgWithRole | undefined> {
    if (hasSession(actor)) {
      assertNotNarrowed(actor);
      const org = await this.deps.roster.membershipIn(actor.user.id, orgId);
      const role = this.deps.roles.actingRole(actor, orgId, org?.role);
      return org && role ? { ...org, role } : undefined;
    }
    const org = await this.deps.roster.findOrg(orgId);
    return org && { ...org, role: 'owner' };
  }
}
