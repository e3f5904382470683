import type { Services } from '../../container';
import { ApiError } from '../../errors';
import { forbidden } from '../../services/access/policy';
import type { Actor } from '../../services/audit/audit-log';
import type { PendingChange } from '../../services/journal/pending-change';
import { orgLock, type OrgWithRole, type Roster } from '../../services/memberships/roster';
import { hasSession } from '../../services/sessions/caller';
import {
  assertMayChangeAuthority,
  assertNotImpersonating,
  assertNotNarrowed,
} from '../../services/sessions/limits';
import type { OrgRole } from './types';

/** Highest first. */
export const ORG_ROLES = ['owner', 'admin', 'member'] as const;

export const isAtLeast = (role: OrgRole, needed: OrgRole): boolean =>
  ORG_ROLES.indexOf(role) <= ORG_ROLES.indexOf(needed);

export function assertAtLeast(role: OrgRole, needed: OrgRole): void {
  if (!isAtLeast(role, needed)) throw forbidden(`This needs an ${needed} of the organisation`);
}

/** It is also the lowest role that may take this one away. */
export const lowestRoleToGrant = (role: OrgRole): OrgRole => (role === 'owner' ? 'owner' : 'admin');

export const mayGrant = (held: OrgRole | undefined, role: OrgRole): boolean =>
  held !== undefined && isAtLeast(held, lowestRoleToGrant(role));

/** Also for one that the caller is not in. */
export const noSuchOrg = (): ApiError =>
  new ApiError('NOT_FOUND', { message: 'Organisation not found' });

interface Dependencies extends Pick<Services, 'journal' | 'config'> {
  roster: Roster;
}

/** Who may see and change an organisation. The application and the command line count as owners. */
export class Access {
  constructor(private readonly deps: Dependencies) {}

  async authorize(actor: Actor, orgId: string, needed: OrgRole): Promise<OrgWithRole> {
    const org = await this.membershipIn(actor, orgId);
    if (!org) throw noSuchOrg();
    assertAtLeast(org.role, needed);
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
