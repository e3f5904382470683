import type { Permission, Role } from './records';

export const ADMIN = 'admin';

export const BUILT_IN_ROLES = { [ADMIN]: 'May do everything', user: 'Given at registration' };

export const BUILT_IN_PERMISSIONS = {
  VIEW_USERS: 'See accounts',
  MANAGE_USERS: 'Create, change and delete accounts',
  MANAGE_ROLES: 'Change roles and permissions',
  VIEW_AUDIT: 'Read the audit log',
};
export type BuiltInPermission = keyof typeof BUILT_IN_PERMISSIONS;

/** It exists only where impersonation is on. */
export const IMPERSONATE_USERS = 'IMPERSONATE_USERS';

/** What the draft of a role or permission holds. */
export const blankRole = (name: string): Role => ({
  name,
  description: '',
  permissions: [],
  declared: [],
});
export const blankPermission = (code: string): Permission => ({ code, description: '' });
