import type { OrgOptions } from '../../container';
import type { OrgRole } from '../../models/orgs';
import { forbidden } from '../../services/access/policy';
import type { Principal } from '../../services/sessions/caller';

/** Highest first. */
export const BUILT_IN_ORG_ROLES = ['owner', 'admin', 'member'];

/** A role of the host's own ranks as a member: it manages nobody. */
const rankOf = (role: OrgRole): number => ['admin', 'owner'].indexOf(role) + 1;

/** The roles of an organisation, with those of the `orgRoles` option, and what each may do. */
export class OrgRoles {
  readonly names: OrgRole[];
  readonly permissions: string[];
  private readonly byRole: Map<OrgRole, readonly string[]>;

  constructor(declared: OrgOptions['roles']) {
    const { admin = [], member = [] } = declared;
    this.names = [...new Set([...BUILT_IN_ORG_ROLES, ...Object.keys(declared)])];
    this.permissions = [...new Set(Object.values(declared).flat())];
    this.byRole = new Map(
      Object.entries({ ...declared, owner: this.permissions, admin: [...admin, ...member] }),
    );
  }

  /** A stored role that is no longer declared has no permissions. */
  permissionsOf(role: OrgRole): readonly string[] {
    return this.byRole.get(role) ?? [];
  }

  /** Whether `other` has nothing that `held` lacks. */
  covers(held: OrgRole, other: OrgRole): boolean {
    const own = this.permissionsOf(held);
    return (
      rankOf(held) >= rankOf(other) && this.permissionsOf(other).every((code) => own.includes(code))
    );
  }

  /** Only admins and owners give a role, or take it away, and only one that they cover. */
  mayGrant(held: OrgRole | undefined, role: OrgRole): boolean {
    return held !== undefined && rankOf(held) > 0 && this.covers(held, role);
  }

  /** A built-in role is met by any higher one. The host's own is met by those who may give it. */
  isAtLeast(held: OrgRole, needed: OrgRole): boolean {
    if (BUILT_IN_ORG_ROLES.includes(needed)) return rankOf(held) >= rankOf(needed);
    return held === needed || this.mayGrant(held, needed);
  }

  assertAtLeast(held: OrgRole, needed: OrgRole): void {
    if (this.isAtLeast(held, needed)) return;
    const who = rankOf(needed) > 0 ? `an ${needed} of` : `the role ${needed} in`;
    throw forbidden(`This needs ${who} the organisation`);
  }

  assertMayGrant(held: OrgRole, role: OrgRole): void {
    this.assertAtLeast(held, role === 'owner' ? 'owner' : 'admin');
    if (!this.covers(held, role)) {
      throw forbidden(`The role ${role} has permissions that yours lacks`);
    }
  }

  /**
   * The role that a caller acts with, where its user holds this one. An organisation's key has its
   * own, in that organisation alone, and only while its maker may give it.
   */
  actingRole({ key }: Principal, orgId: string, held: OrgRole | undefined): OrgRole | undefined {
    if (!key?.org) return held;
    return key.org.id === orgId && this.mayGrant(held, key.org.role) ? key.org.role : undefined;
  }
}
