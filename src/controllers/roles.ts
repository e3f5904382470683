import type { NewPermission, NewRole, PermissionEdit, RoleEdit } from '../dto/input';
import { toRole } from '../dto/output';
import type { PolicyKeeper } from '../services/access/policy-keeper';
import type { RoleAdmin } from '../services/access/role-admin';
import type { Call } from './call';
import { sendMessage, sendPayload } from './reply';

interface Uses {
  policy: PolicyKeeper;
  roleAdmin: RoleAdmin;
}

export class RolesController {
  constructor(private readonly uses: Uses) {}

  listRoles = async ({ res }: Call): Promise<void> => {
    const policy = await this.uses.policy.reload();
    sendPayload(
      res,
      policy.roles.map((role) => toRole(role, policy)),
    );
  };

  createRole = async ({ res, input, agent }: Call<NewRole>): Promise<void> => {
    await this.uses.roleAdmin.createRole(agent, input);
    sendPayload(res, input.name);
  };

  updateRole = async ({ res, param, input, agent }: Call<RoleEdit>): Promise<void> => {
    await this.uses.roleAdmin.updateRole(agent, param, input);
    sendMessage(res, 'Role updated');
  };

  deleteRole = async ({ res, param, agent }: Call): Promise<void> => {
    await this.uses.roleAdmin.deleteRole(agent, param);
    sendMessage(res, 'Role deleted');
  };

  listPermissions = async ({ res }: Call): Promise<void> => {
    sendPayload(res, (await this.uses.policy.reload()).permissions);
  };

  createPermission = async ({ res, input, agent }: Call<NewPermission>): Promise<void> => {
    await this.uses.roleAdmin.createPermission(agent, input);
    sendPayload(res, input.code);
  };

  updatePermission = async ({ res, param, input, agent }: Call<PermissionEdit>): Promise<void> => {
    await this.uses.roleAdmin.updatePermission(agent, param, input);
    sendMessage(res, 'Permission updated');
  };

  deletePermission = async ({ res, param, agent }: Call): Promise<void> => {
    await this.uses.roleAdmin.deletePermission(agent, param);
    sendMessage(res, 'Permission deleted');
  };
}
