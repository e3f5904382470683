import { Schema } from 'mongoose';
import { named, type Stored } from './own-collections';

export type OrgRole = 'owner' | 'admin' | 'member';

/** It is written last and deleted first, so what names a missing one counts for nothing. */
export interface Org {
  id: string;
  name: string;
}

export interface Membership {
  /** Holds the time of joining. */
  id: string;
  orgId: string;
  userId: string;
  role: OrgRole;
}

export interface Invitation {
  id: string;
  orgId: string;
  /** As it was typed. It may be nobody's. */
  email: string;
  emailKey: string;
  role: OrgRole;
  /** Null where the application sent it. */
  senderId: string | null;
  /** Of its link's token, which is made only when the mail is sent. */
  digest: string | null;
  expiresAt: number;
}

export type OrgDocument = Stored<Org, 'id'>;
export type MembershipDocument = Stored<Membership, 'id'>;
export type InvitationDocument = Stored<Invitation, 'id'>;

export const orgSchema = new Schema<OrgDocument>({ _id: String, name: String }, named('orgs'));

export const membershipSchema = new Schema<MembershipDocument>(
  { _id: String, orgId: String, userId: String, role: String },
  named('memberships'),
)
  .index({ userId: 1, orgId: 1 }, { unique: true })
  .index({ orgId: 1, _id: -1 })
  .index({ orgId: 1, role: 1, _id: -1 });

export const invitationSchema = new Schema<InvitationDocument>(
  {
    _id: String,
    orgId: String,
    email: String,
    emailKey: String,
    role: String,
    senderId: String,
    digest: String,
    expiresAt: Number,
  },
  named('invitations'),
)
  .index({ orgId: 1, _id: -1 })
  .index({ digest: 1 });
