import type { NewPermission, NewRole, PermissionEdit, RoleEdit } from '../../dto/input';
import { ApiError, invalidField } from '../../errors';
import { ADMIN, BUILT_IN_PERMISSIONS, BUILT_IN_ROLES } from '../../models/built-ins';
import type { Role } from '../../models/records';
import type { Repositories } from '../../repositories/store';
import type { AuditLog } from '../audit/audit-log';
import { EVERYTHING, type ChangeFeed } from '../change-feed';
import type { Agent } from '../sessions/sessions';
import { forbidden, type Policy } from './policy';
import type { PolicyKeeper } from './policy-keeper';

const notFound = (what: string): ApiError =>
  new ApiError('NOT_FOUND', { message: `${what} not found` });
const conflict = (message: string, field?: string): ApiError =>
  new ApiError('CONFLICT', { message, field });

export function assertDefined(policy: Policy, codes: string[]): void {
  const unknown = codes.find((code) => !policy.hasPermission(code));
  if (unknown) throw invalidField('permissions', `names ${unknown}, which is not defined`);
}

function roleNamed(policy: Policy, name: string): Role {
  const role = policy.roles.find((known) => known.name === name);
  if (!role) throw notFound('Role');
  return role;
}

interface Uses {
  store: Repositories;
  policy: PolicyKeeper;
  feed: ChangeFeed;
  audit: AuditLog;
}

/** Creates, changes and deletes roles and permissions. */
export class RoleAdmin {
  constructor(private readonly uses: Uses) {}

  async createRole(
    agent: Agent,
    { name, description = '', permissions = [] }: NewRole,
  ): Promise<void> {
    const policy = await this.uses.policy.reload();
    assertDefined(policy, permissions);
    policy.assertHolds(agent.user, permissions);
    const role = { name, description, permissions: [...new Set(permissions)], declared: [] };
    // "Admin" beside "admin" would only mislead.
    const hasTwin = policy.roles.some((known) => known.name.toLowerCase() === name.toLowerCase());
    if (
      hasTwin ||
      !(await this.uses.feed.announcing('roles', () => this.uses.store.roles.insert(role)))
    ) {
      throw conflict('Role already exists', 'name');
    }
    await this.uses.audit.record('role.created', agent, undefined, { role: name, permissions });
  }

  async updateRole(agent: Agent, name: string, edit: RoleEdit): Promise<void> {
    const policy = await this.uses.policy.reload();
    const role = roleNamed(policy, name);
    if (name === ADMIN) throw forbidden('The admin role cannot be changed');
    assertDefined(policy, edit.permissions ?? []);
    const permissions = edit.permissions && [...new Set(edit.permissions)];
    policy.assertCovers(agent.user, { role: role.name, permissions: {} });
    policy.assertHolds(agent.user, permissions ?? []);
    await this.uses.feed.announcing('roles', () =>
      this.uses.store.roles.update(name, { ...edit, permissions }),
    );
    await this.uses.audit.record('role.updated', agent, undefined, { role: name, ...edit });
  }

  async deleteRole(agent: Agent, name: string): Promise<void> {
    const policy = await this.uses.policy.reload();
    const role = roleNamed(policy, name);
    if (Object.hasOwn(BUILT_IN_ROLES, name)) throw forbidden('A built-in role cannot be deleted');
    policy.assertCovers(agent.user, { role: role.name, permissions: {} });
    const [holder] = await this.uses.store.users.list({ role: name, limit: 1 });
    if (holder) throw conflict('This role is in use; give its users another one first');
    await this.uses.feed.announcing('roles', () => this.uses.store.roles.delete(name));
    await this.uses.audit.record('role.deleted', agent, undefined, { role: name });
  }

  async createPermission(agent: Agent, { code, description = '' }: NewPermission): Promise<void> {
    const insert = (): Promise<boolean> =>
      this.uses.store.permissions.insert({ code, description });
    if (!(await this.uses.feed.announcing('roles', insert))) {
      throw conflict('Permission already exists', 'code');
    }
    await this.uses.audit.record('permission.created', agent, undefined, { code });
  }

  async updatePermission(agent: Agent, code: string, edit: PermissionEdit): Promise<void> {
    const update = (): Promise<boolean> => this.uses.store.permissions.update(code, edit);
    if (!(await this.uses.feed.announcing('roles', update))) throw notFound('Permission');
    await this.uses.audit.record('permission.updated', agent, undefined, { code, ...edit });
  }

  async deletePermission(agent: Agent, code: string): Promise<void> {
    const policy = await this.uses.policy.reload();
    if (!policy.hasPermission(code)) throw notFound('Permission');
    if (Object.hasOwn(BUILT_IN_PERMISSIONS, code)) {
      throw forbidden('A built-in permission cannot be deleted');
    }
    policy.assertHolds(agent.user, [code]);
    // Its grants go too, or a later permission of the same name would bring them back.
    await this.uses.feed.announcing(EVERYTHING, async () => {
      for (const role of policy.roles.filter(({ permissions }) => permissions.includes(code))) {
        const permissions = role.permissions.filter((held) => held !== code);
        await this.uses.store.roles.update(role.name, { permissions });
      }
      await this.uses.store.users.dropPermission(code);
      await this.uses.store.permissions.delete(code);
    });
    await this.uses.audit.record('permission.deleted', agent, undefined, { code });
  }
}
