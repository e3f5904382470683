// What an application sees. The routes answer with the same shapes.
import type { Middleware } from '../../middleware/guard';

export type OrgRole = 'owner' | 'admin' | 'member';

export interface ShownOrg {
  _id: string;
  name: string;
  createdAt: string;
}

/** With the role that one person has in it. */
export interface OwnOrg extends ShownOrg {
  role: OrgRole;
}

export interface ShownMember {
  /** The user's id. */
  _id: string;
  name: string;
  email: string;
  /** Whether that address is proved. Always there at run time. */
  emailVerified?: boolean;
  role: OrgRole;
  joinedAt: string;
}

export interface ShownInvitation {
  _id: string;
  email: string;
  role: OrgRole;
  /** Null where the application sent it. Always there at run time. */
  senderId?: string | null;
  createdAt: string;
  expiresAt: string;
}

/** Text, or an ObjectId. */
type Id = string | { toHexString(): string; toString(): string };

/** Newest first. Pass `nextCursor` as `cursor` for the next page. */
interface Paging {
  limit?: number;
  cursor?: string | null;
}

type Paged<Name extends string, Item> = Record<Name, Item[]> & { nextCursor: string | null };

/** It needs no role, and keeps every other rule, such as that of the last owner. */
export interface OrgsApi {
  create(fields: { name: string; ownerId: Id }): Promise<ShownOrg>;
  get(orgId: Id): Promise<ShownOrg | null>;
  list(query?: Paging): Promise<Paged<'orgs', ShownOrg>>;
  /** All of one person's, of which there are at most 100. */
  listOf(userId: Id): Promise<OwnOrg[]>;
  update(orgId: Id, changes: { name: string }): Promise<void>;
  delete(orgId: Id): Promise<void>;
  roleOf(orgId: Id, userId: Id): Promise<OrgRole | null>;
  members(orgId: Id, query?: Paging & { role?: OrgRole }): Promise<Paged<'members', ShownMember>>;
  /** Adds the person, with no invitation, or changes their role. */
  setMember(orgId: Id, userId: Id, role: OrgRole): Promise<void>;
  removeMember(orgId: Id, userId: Id): Promise<void>;
  invite(
    orgId: Id,
    fields: { email: string; role?: OrgRole; language?: 'en' | 'es' },
  ): Promise<ShownInvitation>;
  invitations(orgId: Id, query?: Paging): Promise<Paged<'invitations', ShownInvitation>>;
  withdraw(orgId: Id, invitationId: Id): Promise<void>;
}

export interface MemberGuardOptions {
  /** The route parameter that holds the organisation's id. The default is `org`. */
  param?: string;
  /** The lowest role that passes. The default is `member`. */
  role?: OrgRole;
}

/** What `createAuth` gives. Both need `ORGS=on`. */
export interface OrgsLibrary {
  /** As `requireAuth`, then 404 for a non-member and 403 for a lower role. Sets `req.membership`. */
  requireMember: (options?: MemberGuardOptions) => Middleware;
  orgs: OrgsApi;
}

export interface WithMembership {
  /** Set by `requireMember`. On an open socket, `role` is kept up to date. */
  membership?: { orgId: string; role: OrgRole } | undefined;
}

declare global {
  namespace Express {
    // Inherited, so that an application's own `membership` takes its place.
    interface Request extends WithMembership {}
  }
}
