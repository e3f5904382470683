import type { Services } from '../../container';
import { Roster } from '../../services/memberships/roster';
import { Withdrawals } from '../../services/memberships/withdrawals';
import { Access } from './access';
import { Approvals } from './approvals';
import { Invitations } from './invitations';
import { OrgKeys } from './keys';
import { Members } from './members';
import { OrgAdmin } from './org-admin';
import { Orgs } from './orgs';
import { OrgRoles } from './roles';

export interface OrgServices {
  roster: Roster;
  roles: OrgRoles;
  keys: OrgKeys;
  orgs: Orgs;
  members: Members;
  invitations: Invitations;
  orgAdmin: OrgAdmin;
}

export function orgServices(services: Services): OrgServices {
  const roster = new Roster(services.store);
  const roles = new OrgRoles(services.orgOptions.roles);
  const access = new Access({ ...services, roster, roles });
  const keys = new OrgKeys({ ...services, access, roles });
  const core = {
    ...services,
    roster,
    roles,
    access,
    keys,
    withdrawals: new Withdrawals(services),
    approvals: new Approvals(services),
  };
  const members = new Members(core);
  const deps = { ...core, members };
  const orgs = new Orgs(deps);
  return {
    roster,
    roles,
    keys,
    members,
    orgs,
    invitations: new Invitations(deps),
    orgAdmin: new OrgAdmin({ ...deps, orgs }),
  };
}
