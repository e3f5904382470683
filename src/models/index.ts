import type { Connection, Model } from 'mongoose';
import type {
  AuditEvent,
  Counter,
  MailLink,
  Permission,
  Role,
  Session,
} from '../repositories/records';
import * as own from './own-collections';
import { userSchema, type UserDocument } from './user';

export interface Models {
  users: Model<UserDocument>;
  sessions: Model<own.Stored<Session, 'id'>>;
  roles: Model<own.Stored<Role, 'name'>>;
  permissions: Model<own.Stored<Permission, 'code'>>;
  links: Model<own.Stored<MailLink, 'digest'>>;
  counters: Model<own.Stored<Counter, 'key'>>;
  audit: Model<own.Stored<AuditEvent, 'id'>>;
  meta: Model<own.MetaDocument>;
}

export function modelsOn(connection: Connection): Models {
  return {
    users: connection.model<UserDocument, Models['users']>('User', userSchema),
    sessions: connection.model('Session', own.sessionSchema),
    roles: connection.model('Role', own.roleSchema),
    permissions: connection.model('Permission', own.permissionSchema),
    links: connection.model('Link', own.linkSchema),
    counters: connection.model('Counter', own.counterSchema),
    audit: connection.model('AuditEvent', own.auditSchema),
    meta: connection.model('Meta', own.metaSchema),
  };
}
