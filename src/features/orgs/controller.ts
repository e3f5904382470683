import type { Call } from '../../controllers/call';
import { sendMessage, sendPage, sendPayload } from '../../controllers/reply';
import * as dto from './dto';
import type { Invitations } from './invitations';
import type { Members } from './members';
import type { OrgAdmin } from './org-admin';
import type { Orgs } from './orgs';

interface Dependencies {
  orgs: Orgs;
  members: Members;
  invitations: Invitations;
  orgAdmin: OrgAdmin;
}

export class OrgsController {
  constructor(private readonly deps: Dependencies) {}

  create = async ({ res, input, caller }: Call<dto.OrgEdit>): Promise<void> => {
    sendPayload(res, (await this.deps.orgs.create(caller, input.name, caller.user.id)).id);
  };

  list = async ({ res, input, caller }: Call<dto.Paging>): Promise<void> => {
    sendPage(res, await this.deps.orgs.listOwn(caller, input), dto.toOwnOrg);
  };

  show = async ({ res, param, caller }: Call): Promise<void> => {
    sendPayload(res, dto.toOwnOrg(await this.deps.orgs.get(caller, param)));
  };

  rename = async ({ res, param, input, caller }: Call<dto.OrgEdit>): Promise<void> => {
    await this.deps.orgs.rename(caller, param, input.name);
    sendMessage(res, 'Organisation updated');
  };

  delete = async ({ res, param, caller }: Call): Promise<void> => {
    await this.deps.orgs.delete(caller, param);
    sendMessage(res, 'Organisation deleted');
  };

  members = async ({ res, param, input, caller }: Call<dto.MemberSearch>): Promise<void> => {
    sendPage(res, await this.deps.members.list(caller, param, input), dto.toMember);
  };

  setRole = async ({ req, res, param, input, caller }: Call<dto.MemberEdit>): Promise<void> => {
    await this.deps.members.setRole(caller, param, String(req.params.uid), input.role);
    sendMessage(res, 'Member updated');
  };

  remove = async ({ req, res, param, caller }: Call): Promise<void> => {
    await this.deps.members.remove(caller, param, String(req.params.uid));
    sendMessage(res, 'Member removed');
  };

  invite = async ({ res, param, input, caller }: Call<dto.NewInvitation>): Promise<void> => {
    sendPayload(res, (await this.deps.invitations.send(caller, param, input)).id);
  };

  invitations = async ({ res, param, input, caller }: Call<dto.Paging>): Promise<void> => {
    sendPage(res, await this.deps.invitations.list(caller, param, input), dto.toInvitation);
  };

  withdraw = async ({ req, res, param, caller }: Call): Promise<void> => {
    await this.deps.invitations.withdraw(caller, param, String(req.params.id));
    sendMessage(res, 'Invitation withdrawn');
  };

  listOfUser = async ({ res, param, caller }: Call): Promise<void> => {
    sendPayload(res, (await this.deps.orgAdmin.listOf(caller, param)).map(dto.toOwnOrg));
  };

  handOver = async ({ req, res, param, input, caller }: Call<dto.Handover>): Promise<void> => {
    await this.deps.orgAdmin.handOver(caller, param, String(req.params.org), input.userId);
    sendMessage(res, 'Organisation handed over');
  };

  deleteOfUser = async ({ req, res, param, caller }: Call): Promise<void> => {
    await this.deps.orgAdmin.delete(caller, param, String(req.params.org));
    sendMessage(res, 'Organisation deleted');
  };

  preview = async ({ res, input }: Call<dto.InvitationToken>): Promise<void> => {
    const { org, invitation } = await this.deps.invitations.open(input.token);
    sendPayload(res, dto.toPreview(org, invitation));
  };

  accept = async ({ res, input, caller }: Call<dto.InvitationToken>): Promise<void> => {
    const { id, name, role } = await this.deps.invitations.accept(caller, input.token);
    sendPayload(res, { orgId: id, name, role });
  };
}
