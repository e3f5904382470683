import type { Address, Way } from './model';

export type OrgRole = 'owner' | 'admin' | 'member';

export interface Org {
  id: string;
  /** The account made it, and is its only member. The administrator owns the other one. */
  isOwn: boolean;
  /** The account's. */
  role?: OrgRole;
}

export interface Invitation {
  id: string;
  token: string;
  org: Org;
  to: Address;
  role: OrgRole;
  /** The account's session or key. Without one, the administrator sent it. */
  sentWith?: Way;
  isLive: boolean;
}

/** One that the account has made for an organisation. */
export interface OrgKey {
  id: string;
  secret: string;
  org: Org;
  role: OrgRole;
  isLive: boolean;
}

export const mayGive = (held: OrgRole | undefined, given: OrgRole) =>
  held === 'owner' || (held === 'admin' && given !== 'owner');

/** The account's organisations, and the invitations to them. */
export class OrgModel {
  all: Org[] = [];
  invitations: Invitation[] = [];
  keys: OrgKey[] = [];
  /** What the audit log must hold as `invitation.withdrawn`. */
  withdrawals: { email: string; cause?: string }[] = [];

  get own() {
    return this.all.find(({ isOwn }) => isOwn);
  }

  get administrators() {
    return this.all.find(({ isOwn }) => !isOwn);
  }

  get open() {
    return this.invitations.filter(({ isLive }) => isLive);
  }

  openIn = (org: Org) => this.open.filter((invitation) => invitation.org === org);
  openTo = (org: Org, address: Address) => this.openIn(org).filter(({ to }) => to === address);
  sentByAccount = (org?: Org) =>
    (org ? this.openIn(org) : this.open).filter(({ sentWith }) => sentWith);

  /** What is used, replaced or gone with its organisation is not recorded as withdrawn. */
  discard(invitations: Invitation[]) {
    for (const invitation of invitations) invitation.isLive = false;
  }

  withdraw(invitations: Invitation[], cause?: string) {
    this.discard(invitations);
    for (const { to } of invitations) this.withdrawals.push({ email: to.name, cause });
  }

  endKeys(isEnded: (key: OrgKey) => boolean) {
    for (const key of this.keys.filter(isEnded)) key.isLive = false;
  }

  invite(invitation: Invitation) {
    this.discard(this.openTo(invitation.org, invitation.to));
    this.invitations.push(invitation);
  }

  setRole(org: Org, role: OrgRole) {
    org.role = role;
    const tooHigh = this.sentByAccount(org).filter((sent) => !mayGive(role, sent.role));
    this.withdraw(tooHigh, 'sender-demoted');
    this.endKeys((key) => key.org === org && !mayGive(role, key.role));
  }

  /** The invitations to `address` go too. */
  removeFrom(org: Org, address?: Address) {
    org.role = undefined;
    this.endKeys((key) => key.org === org);
    this.withdraw(this.sentByAccount(org), 'sender-left');
    this.withdraw(this.openTo(org, address), 'member-removed');
  }

  delete(org: Org) {
    org.role = undefined;
    this.endKeys((key) => key.org === org);
    this.discard(this.openIn(org));
    this.all.splice(this.all.indexOf(org), 1);
  }
}
