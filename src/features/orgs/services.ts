import type { Parts } from '../../parts';
import { Access } from './access';
import { Invitations } from './invitations';
import { Members } from './members';
import { OrgAdmin } from './org-admin';
import { Orgs } from './orgs';
import { Roster } from './roster';
import { Withdrawals } from './withdrawals';

export interface OrgServices {
  roster: Roster;
  orgs: Orgs;
  members: Members;
  invitations: Invitations;
  orgAdmin: OrgAdmin;
}

export function orgServices(parts: Parts): OrgServices {
  const roster = new Roster(parts.store);
  const core = {
    ...parts,
    ...parts.signedIn,
    ...parts.people,
    roster,
    withdrawals: new Withdrawals(parts),
  };
  const access = new Access(core);
  const members = new Members({ ...core, access });
  const uses = { ...core, access, members };
  const orgs = new Orgs(uses);
  return {
    roster,
    members,
    orgs,
    invitations: new Invitations(uses),
    orgAdmin: new OrgAdmin({ ...uses, orgs }),
  };
}
