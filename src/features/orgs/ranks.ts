import { forbidden } from '../../services/access/policy';
import type { OrgRole } from './types';

/** Highest first. */
export const ORG_ROLES = ['owner', 'admin', 'member'] as const;

export const isAtLeast = (role: OrgRole, needed: OrgRole): boolean =>
  ORG_ROLES.indexOf(role) <= ORG_ROLES.indexOf(needed);

export function assertAtLeast(role: OrgRole, needed: OrgRole): void {
  if (!isAtLeast(role, needed)) throw forbidden(`This needs an ${needed} of the organisation`);
}

/** Who may give or take a role: an admin at least, and nobody below that role. */
export const giverOf = (role: OrgRole): OrgRole => (role === 'owner' ? 'owner' : 'admin');
