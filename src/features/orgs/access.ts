import type { Config } from '../../config/config';
import type { Actor } from '../../services/audit/audit-log';
import type { Journal } from '../../services/journal/journal';
import type { PendingChange } from '../../services/journal/pending-change';
import { orgLock, type OrgWithRole, type Roster } from '../../services/memberships/roster';
import { hasSession } from '../../services/sessions/caller';
import {
  assertMayChangeAuthority,
  assertNotImpersonating,
  assertNotNarrowed,
} from '../../services/sessions/limits';
import { noSuchOrg } from './errors';
import { assertAtLeast } from './ranks';
import type { OrgRole } from './types';

interface Dependencies {
  roster: Roster;
  journal: Journal;
  config: Config;
}

/** Who may see and change an organisation. The application and the command line count as owners. */
export class Access {
  constructor(private readonly deps: Dependencies) {}

  async reading(actor: Actor, orgId: string, needed: OrgRole): Promise<OrgWithRole> {
    const org = await this.membershipIn(actor, orgId);
    if (!org) throw noSuchOrg();
    assertAtLeast(org.role, needed);
    return org;
  }

  /** One change at a time, each judged by the role that its actor has when its turn comes. */
  async changing<Result>(
    actor: Actor,
    orgId: string,
    needed: OrgRole,
    planner: (change: PendingChange, org: OrgWithRole) => Result | Promise<Result>,
  ): Promise<Result> {
    this.assertMayChange(actor);
    // Before the lock too, or a stranger could hold it.
    await this.reading(actor, orgId, needed);
    return this.deps.journal.run(actor, [orgLock(orgId)], async (change) =>
      planner(change, await this.reading(actor, orgId, needed)),
    );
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
      return this.deps.roster.membershipIn(actor.user.id, orgId);
    }
    const org = await this.deps.roster.findOrg(orgId);
    return org && { ...org, role: 'owner' };
  }
}
