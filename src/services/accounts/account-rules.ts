// The rules that span more than one record. Each takes its lock before it reads.
import { ApiError, invalidField } from '../../errors';
import { ADMIN, BUILT_IN_PERMISSIONS, BUILT_IN_ROLES } from '../../models/built-ins';
import type { Revocation } from '../../models/credential-kinds';
import type { User } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import type { PolicyCache } from '../access/policy-cache';
import { assertDefined } from '../access/role-admin';
import type { Actor } from '../audit/audit-log';
import { ADMINS_LOCK, SHARED_ROLES_LOCK } from '../journal/locks';
import type { PendingChange } from '../journal/pending-change';

export interface PlannedAccount {
  before: User;
  /** Undefined where it is deleted. */
  after: User | undefined;
  revocation?: Revocation;
  actor: Actor;
  /** Organisations that a deletion takes along, if the user is their only member. */
  deleteOrgs?: string[];
}

const isActiveAdmin = (user?: User): boolean => user?.role === ADMIN && user.isActive;

/** Someone must be left who can administer the accounts. */
export async function assertAdminRemains(
  change: PendingChange,
  users: UserRepository,
  { before, after }: PlannedAccount,
): Promise<void> {
  if (!isActiveAdmin(before) || isActiveAdmin(after)) return;
  await change.lock(ADMINS_LOCK);
  const admins = await users.list({ role: ADMIN, isActive: true, limit: 2 });
  if (admins.every(({ id }) => id === before.id)) throw new ApiError('LAST_ADMIN');
}

/** Or a later role or permission of the same name would be theirs. */
export async function assertGivenExist(
  change: PendingChange,
  cache: PolicyCache,
  before: Pick<User, 'role' | 'permissions'>,
  { role, permissions }: User,
): Promise<void> {
  const isNewRole = role !== before.role && !Object.hasOwn(BUILT_IN_ROLES, role);
  const newCodes = Object.keys(permissions).filter(
    (code) => !(code in before.permissions) && !(code in BUILT_IN_PERMISSIONS),
  );
  if (!isNewRole && newCodes.length === 0) return;
  await change.lock(SHARED_ROLES_LOCK);
  const policy = await cache.reload();
  if (isNewRole && !policy.hasRole(role)) throw invalidField('role', 'is not defined');
  assertDefined(policy, newCodes);
}
