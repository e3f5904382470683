import type { NewPermission, NewRole, PermissionEdit, RoleEdit } from '../dto/input';
import { toRole } from '../dto/output';
import type { Parts } from '../wiring';
import type { Call } from './call';
import { sendMessage, sendPayload } from './reply';

export class RolesController {
  constructor(private readonly parts: Parts) {}

  listRoles = async ({ res }: Call): Promise<void> => {
    const policy = await this.parts.policy.reload();
    sendPayload(
      res,
      policy.roles.map((role) => toRole(role, policy)),
    );
  };

  createRole = async ({ res, input, agent }: Call<NewRole>): Promise<void> => {
    await this.parts.roleAdmin.createRole(agent, input);
    sendPayload(res, input.name);
  };

  updateRole = async ({ res, param, input, agent }: Call<RoleEdit>): Promise<void> => {
    await this.parts.roleAdmin.updateRole(agent, param, input);
    sendMessage(res, 'Role updated');
  };

  deleteRole = async ({ res, param, agent }: Call): Promise<void> => {
    await this.parts.roleAdmin.deleteRole(agent, param);
    sendMessage(res, 'Role deleted');
  };

  listPermissions = async ({ res }: Call): Promise<void> => {
    sendPayload(res, (await this.parts.policy.reload()).permissions);
  };

  createPermission = async ({ res, input, agent }: Call<NewPermission>): Promise<void> => {
    await this.parts.roleAdmin.createPermission(agent, input);
    sendPayload(res, input.code);
  };

  updatePermission = async ({ res, param, input, agent }: Call<PermissionEdit>): Promise<void> => {
    await this.parts.roleAdmin.updatePermission(agent, param, input);
    sendMessage(res, 'Permission updated');
  };

  deletePermission = async ({ res, param, agent }: Call): Promise<void> => {
    await this.parts.roleAdmin.deletePermission(agent, param);
    sendMessage(res, 'Permission deleted');
  };
}
