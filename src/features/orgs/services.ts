import type { Services } from '../../container';
import { Roster } from '../../services/memberships/roster';
import { Withdrawals } from '../../services/memberships/withdrawals';
import { Access } from './access';
import { Invitations } from './invitations';
import { Members } from './members';
import { OrgAdmin } from './org-admin';
import { Orgs } from './orgs';

export interface OrgServices {
  roster: Roster;
  orgs: Orgs;
  members: Members;
  invitations: Invitations;
  orgAdmin: OrgAdmin;
}

export function orgServices(services: Services): OrgServices {
  const roster = new Roster(services.store);
  const access = new Access({ ...services, roster });
  const core = { ...services, roster, access, withdrawals: new Withdrawals(services) };
  const members = new Members(core);
  const deps = { ...core, members };
  const orgs = new Orgs(deps);
  return {
    roster,
    members,
    orgs,
    invitations: new Invitations(deps),
    orgAdmin: new OrgAdmin({ ...deps, orgs }),
  };
}
