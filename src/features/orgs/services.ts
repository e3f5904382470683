import type { Parts } from '../../parts';
import { Access } from './access';
import { Invitations } from './invitations';
import { Members } from './members';
import { Orgs } from './orgs';
import { Roster } from './roster';

export interface OrgServices {
  roster: Roster;
  orgs: Orgs;
  members: Members;
  invitations: Invitations;
}

export function orgServices(parts: Parts): OrgServices {
  const roster = new Roster(parts.store);
  const core = { ...parts, ...parts.signedIn, ...parts.people, roster };
  const access = new Access(core);
  const members = new Members({ ...core, access });
  const uses = { ...core, access, members };
  return { roster, members, orgs: new Orgs(uses), invitations: new Invitations(uses) };
}
