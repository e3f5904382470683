import type { Connection, Model } from 'mongoose';
import * as orgs from './orgs';
import * as own from './own-collections';
import { userSchema, type UserDocument } from './user';

export interface Models {
  users: Model<UserDocument>;
  sessions: Model<own.SessionDocument>;
  roles: Model<own.RoleDocument>;
  permissions: Model<own.PermissionDocument>;
  oneTimeTokens: Model<own.OneTimeTokenDocument>;
  mail: Model<own.MailJobDocument>;
  deliveries: Model<own.DeliveryDocument>;
  counters: Model<own.CounterDocument>;
  audit: Model<own.AuditEventDocument>;
  meta: Model<own.MetaDocument>;
  journal: Model<own.JournalDocument>;
  orgs: Model<orgs.OrgDocument>;
  memberships: Model<orgs.MembershipDocument>;
  invitations: Model<orgs.InvitationDocument>;
}

export function modelsOn(connection: Connection): Models {
  return {
    users: connection.model<UserDocument, Models['users']>('User', userSchema),
    sessions: connection.model('Session', own.sessionSchema),
    roles: connection.model('Role', own.roleSchema),
    permissions: connection.model('Permission', own.permissionSchema),
    oneTimeTokens: connection.model('Link', own.oneTimeTokenSchema),
    mail: connection.model('Mail', own.mailSchema),
    deliveries: connection.model('Delivery', own.deliverySchema),
    counters: connection.model('Counter', own.counterSchema),
    audit: connection.model('AuditEvent', own.auditSchema),
    meta: connection.model('Meta', own.metaSchema),
    journal: connection.model('JournalEntry', own.journalSchema),
    orgs: connection.model('Org', orgs.orgSchema),
    memberships: connection.model('Membership', orgs.membershipSchema),
    invitations: connection.model('Invitation', orgs.invitationSchema),
  };
}
