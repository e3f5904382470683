import { ApiError } from '../../errors';
import type { Org, OrgRole } from '../../models/orgs';
import type { Repositories } from '../../repositories/store';
import type { Actor, AuditLog } from '../audit/audit-log';
import type { PendingChange } from '../journal/pending-change';
import { batchesOf } from '../paging';

export type OrgWithRole = Org & { role: OrgRole };

/** Taken for every change to an organisation. Joining takes the user's lock too. */
export const orgLock = (orgId: string): string => `org:${orgId}`;

/** The details of every audit event of an organisation. */
export const aboutOrg = (
  { id, name }: Org,
  more: Record<string, string> = {},
): Record<string, string> => ({ orgId: id, name, ...more });

/** For a change that holds the organisation's lock. */
export function addOrgDeletion(
  change: PendingChange,
  audit: AuditLog,
  actor: Actor,
  org: Org,
): void {
  change.step({ do: 'deleteOrg', id: org.id });
  change.announce(`org:${org.id}`);
  change.record(audit.event('org.deleted', actor, undefined, aboutOrg(org)));
}

/** Reads from the store who is in what. */
export class Roster {
  constructor(private readonly store: Repositories) {}

  async findOrg(orgId: string): Promise<Org | undefined> {
    return (await this.store.orgs.findByIds([orgId]))[0];
  }

  /** By the user's id. */
  async orgsOfMany(userIds: string[]): Promise<Map<string, OrgWithRole[]>> {
    const memberships = await this.store.memberships.findByUsers(userIds);
    const ids = [...new Set(memberships.map(({ orgId }) => orgId))];
    const found = ids.length > 0 ? await this.store.orgs.findByIds(ids) : [];
    const orgs = new Map(found.map((org) => [org.id, org]));
    const byUser = new Map(userIds.map((userId) => [userId, [] as OrgWithRole[]]));
    for (const { orgId, userId, role } of memberships) {
      const org = orgs.get(orgId);
      if (org) byUser.get(userId)?.push({ ...org, role });
    }
    return byUser;
  }

  /** Newest first. */
  async orgsOf(userId: string): Promise<OrgWithRole[]> {
    const orgs = (await this.orgsOfMany([userId])).get(userId) ?? [];
    return orgs.sort((one, other) => (one.id < other.id ? 1 : -1));
  }

  /** The membership is read first, so an outsider's question costs the same whatever it names. */
  async membershipIn(userId: string, orgId: string): Promise<OrgWithRole | undefined> {
    const membership = await this.store.memberships.find(orgId, userId);
    const org = membership && (await this.findOrg(orgId));
    return org ? { ...org, role: membership.role } : undefined;
  }

  async withMemberCount<Counted extends Org>(
    org: Counted,
  ): Promise<Counted & { memberCount: number }> {
    return { ...org, memberCount: await this.store.memberships.count(org.id) };
  }

  /** Whether whoever has this role there owns it, and is its only member. */
  async isSoleOwner({ id, role }: OrgWithRole): Promise<boolean> {
    return role === 'owner' && (await this.store.memberships.count(id)) === 1;
  }

  /** Call it under the organisation's lock. An owner who is disabled or gone does not count. */
  async assertAnotherOwner(orgId: string, userId: string): Promise<void> {
    const { memberships, users } = this.store;
    for await (const owners of batchesOf((page) =>
      memberships.list({ orgId, role: 'owner', ...page }),
    )) {
      const ids = owners.map((owner) => owner.userId).filter((id) => id !== userId);
      const others = await users.findByIds(ids, { forGuard: true });
      if (others.some(({ isActive }) => isActive)) return;
    }
    throw new ApiError('LAST_OWNER', {
      message: `The organisation ${orgId} must keep an owner; name another, or delete it`,
    });
  }
}
