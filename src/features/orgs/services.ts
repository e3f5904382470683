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
  const core = {
    ...services,

    roster,
    withdrawals: new Withdrawals(services),
  };
  const access = new Access(core);
  const members = new Members({ ...core, access });
  const deps = { ...core, access, members };
  const orgs = new Orgs(deps);
  return {
    roster,
    members,
    orgs,
    invitations: new Invitations(deps),
    orgAdmin: new OrgAdmin({ ...deps, orgs }),
  };
}
