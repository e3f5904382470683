import type { NewPermission, NewRole, PermissionEdit, RoleEdit } from '../dto/input';
import { toRole } from '../dto/output';
import type { PolicyCache } from '../services/access/policy-cache';
import type { RoleAdmin } from '../services/access/role-admin';
import type { Call } from './call';
import { sendMessage, sendPayload } from './reply';

interface Dependencies {
  policy: PolicyCache;
  roleAdmin: RoleAdmin;
}

export class RolesController {
  constructor(private readonly deps: Dependencies) {}

  listRoles = async ({ res }: Call): Promise<void> => {
    const policy = await this.deps.policy.reload();
    sendPayload(
      res,
      policy.roles.map((role) => toRole(role, policy)),
    );
  };

  createRole = async ({ res, input, caller }: Call<NewRole>): Promise<void> => {
    await this.deps.roleAdmin.createRole(caller, input);
    sendPayload(res, input.name);
  };

  updateRole = async ({ res, param, input, caller }: Call<RoleEdit>): Promise<void> => {
    await this.deps.roleAdmin.updateRole(caller, param, input);
    sendMessage(res, 'Role updated');
  };

  deleteRole = async ({ res, param, caller }: Call): Promise<void> => {
    await this.deps.roleAdmin.deleteRole(caller, param);
    sendMessage(res, 'Role deleted');
  };

  listPermissions = async ({ res }: Call): Promise<void> => {
    sendPayload(res, (await this.deps.policy.reload()).permissions);
  };

  createPermission = async ({ res, input, caller }: Call<NewPermission>): Promise<void> => {
    await this.deps.roleAdmin.createPermission(caller, input);
    sendPayload(res, input.code);
  };

  updatePermission = async ({ res, param, input, caller }: Call<PermissionEdit>): Promise<void> => {
    await this.deps.roleAdmin.updatePermission(caller, param, input);
    sendMessage(res, 'Permission updated');
  };

  deletePermission = async ({ res, param, caller }: Call): Promise<void> => {
    await this.deps.roleAdmin.deletePermission(caller, param);
    sendMessage(res, 'Permission deleted');
  };
}
