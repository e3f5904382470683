import type { Call } from '../../controllers/call';
import { sendMessage, sendPage, sendPayload } from '../../controllers/reply';
import * as dto from './dto';
import type { Invitations } from './invitations';
import type { Members } from './members';
import type { OrgAdmin } from './org-admin';
import type { Orgs } from './orgs';

interface Uses {
  orgs: Orgs;
  members: Members;
  invitations: Invitations;
  orgAdmin: OrgAdmin;
}

export class OrgsController {
  constructor(private readonly uses: Uses) {}

  create = async ({ res, input, agent }: Call<dto.OrgEdit>): Promise<void> => {
    sendPayload(res, (await this.uses.orgs.create(agent, input.name, agent.user.id)).id);
  };

  list = async ({ res, input, agent }: Call<dto.Paging>): Promise<void> => {
    sendPage(res, await this.uses.orgs.listOwn(agent, input), dto.toOwnOrg);
  };

  show = async ({ res, param, agent }: Call): Promise<void> => {
    sendPayload(res, dto.toOwnOrg(await this.uses.orgs.get(agent, param)));
  };

  rename = async ({ res, param, input, agent }: Call<dto.OrgEdit>): Promise<void> => {
    await this.uses.orgs.rename(agent, param, input.name);
    sendMessage(res, 'Organisation updated');
  };

  delete = async ({ res, param, agent }: Call): Promise<void> => {
    await this.uses.orgs.delete(agent, param);
    sendMessage(res, 'Organisation deleted');
  };

  members = async ({ res, param, input, agent }: Call<dto.MemberSearch>): Promise<void> => {
    sendPage(res, await this.uses.members.list(agent, param, input), dto.toMember);
  };

  setRole = async ({ req, res, param, input, agent }: Call<dto.MemberEdit>): Promise<void> => {
    await this.uses.members.setRole(agent, param, String(req.params.uid), input.role);
    sendMessage(res, 'Member updated');
  };

  remove = async ({ req, res, param, agent }: Call): Promise<void> => {
    await this.uses.members.remove(agent, param, String(req.params.uid));
    sendMessage(res, 'Member removed');
  };

  invite = async ({ res, param, input, agent }: Call<dto.NewInvitation>): Promise<void> => {
    sendPayload(res, (await this.uses.invitations.send(agent, param, input)).id);
  };

  invitations = async ({ res, param, input, agent }: Call<dto.Paging>): Promise<void> => {
    sendPage(res, await this.uses.invitations.list(agent, param, input), dto.toInvitation);
  };

  withdraw = async ({ req, res, param, agent }: Call): Promise<void> => {
    await this.uses.invitations.withdraw(agent, param, String(req.params.id));
    sendMessage(res, 'Invitation withdrawn');
  };

  listOfUser = async ({ res, param, agent }: Call): Promise<void> => {
    sendPayload(res, (await this.uses.orgAdmin.listOf(agent, param)).map(dto.toOwnOrg));
  };

  handOver = async ({ req, res, param, input, agent }: Call<dto.Handover>): Promise<void> => {
    await this.uses.orgAdmin.handOver(agent, param, String(req.params.org), input.userId);
    sendMessage(res, 'Organisation handed over');
  };

  deleteOfUser = async ({ req, res, param, agent }: Call): Promise<void> => {
    await this.uses.orgAdmin.delete(agent, param, String(req.params.org));
    sendMessage(res, 'Organisation deleted');
  };

  preview = async ({ res, input }: Call<dto.InvitationToken>): Promise<void> => {
    const { org, invitation } = await this.uses.invitations.open(input.token);
    sendPayload(res, dto.toPreview(org, invitation));
  };

  accept = async ({ res, input, agent }: Call<dto.InvitationToken>): Promise<void> => {
    const { id, name, role } = await this.uses.invitations.accept(agent, input.token);
    sendPayload(res, { orgId: id, name, role });
  };
}
