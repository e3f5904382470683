import { ApiError } from '../../errors';
import type { Permission, Profile, Role } from '../../models/records';

export const ADMIN = 'admin';

export const BUILT_IN_PERMISSIONS = {
  VIEW_USERS: 'See accounts',
  MANAGE_USERS: 'Create, change and delete accounts',
  MANAGE_ROLES: 'Change roles and permissions',
  VIEW_AUDIT: 'Read the audit log',
};
export type BuiltInPermission = keyof typeof BUILT_IN_PERMISSIONS;

export const BUILT_IN_ROLES = { [ADMIN]: 'May do everything', user: 'Given at registration' };

export type Holder = Pick<Profile, 'role' | 'permissions'>;

export const forbidden = (message: string): ApiError => new ApiError('FORBIDDEN', { message });

/** Who may do what, under one snapshot of the roles and permissions. */
export class Policy {
  private readonly defaults: Map<string, Set<string>>;
  private readonly codes: Set<string>;

  constructor(
    readonly roles: Role[],
    readonly permissions: Permission[],
  ) {
    this.defaults = new Map(roles.map((role) => [role.name, new Set(role.permissions)]));
    this.codes = new Set(permissions.map(({ code }) => code));
  }

  hasRole(name: string): boolean {
    return this.defaults.has(name);
  }

  hasPermission(code: string): boolean {
    return this.codes.has(code);
  }

  /** An admin may do everything; then a grant or denial on the user decides; then the role. */
  allows({ role, permissions }: Holder, code: string): boolean {
    if (role === ADMIN) return true;
    if (!this.codes.has(code)) return false;
    return permissions[code] ?? this.defaults.get(role)?.has(code) ?? false;
  }

  actsAs({ role }: Holder, roles: string[]): boolean {
    return role === ADMIN || roles.includes(role);
  }

  permissionsOf(holder: Holder): string[] {
    return [...this.codes].filter((code) => this.allows(holder, code));
  }

  assertHolds(holder: Holder, codes: string[]): void {
    const lacking = codes.find((code) => !this.allows(holder, code));
    if (lacking) throw forbidden(`This needs the permission ${lacking}`);
  }

  /** Nobody may create, change or take over an account that has more than they do. */
  assertCovers(holder: Holder, other: Holder): void {
    if (other.role === ADMIN && holder.role !== ADMIN) throw forbidden('This needs an admin');
    this.assertHolds(holder, this.permissionsOf(other));
  }
}
