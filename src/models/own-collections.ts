import { Schema, type SchemaOptions } from 'mongoose';
import type {
  AuditEvent,
  Counter,
  MailLink,
  Permission,
  Role,
  Session,
} from '../repositories/records';

/** A record as MongoDB holds it: its key is `_id`. */
export type Stored<Entry, Key extends keyof Entry> = Omit<Entry, Key> & { _id: string };

export interface MetaDocument {
  _id: 'format' | 'changes';
  version?: number;
  position?: number;
  recent?: string[];
}

const named = (
  name: string,
): Pick<SchemaOptions, 'collection' | 'minimize'> & { versionKey: false } => ({
  collection: `galleta_${name}`,
  versionKey: false,
  minimize: false,
});

export const sessionSchema = new Schema<Stored<Session, 'id'>>(
  {
    _id: String,
    userId: String,
    kind: String,
    securityStamp: String,
    address: String,
    userAgent: String,
    createdAt: Number,
    refreshedAt: Number,
    expiresAt: Number,
    refreshDigest: String,
    refreshKey: String,
    generation: Number,
    spentAt: [Number],
  },
  named('sessions'),
)
  .index({ userId: 1, _id: -1 })
  .index({ expiresAt: 1 });

export const roleSchema = new Schema<Stored<Role, 'name'>>(
  { _id: String, description: String, permissions: [String], declared: [String] },
  named('roles'),
);

export const permissionSchema = new Schema<Stored<Permission, 'code'>>(
  { _id: String, description: String },
  named('permissions'),
);

export const linkSchema = new Schema<Stored<MailLink, 'digest'>>(
  {
    _id: String,
    purpose: String,
    userId: String,
    email: String,
    securityStamp: String,
    expiresAt: Number,
  },
  named('links'),
);

export const counterSchema = new Schema<Stored<Counter, 'key'>>(
  { _id: String, count: Number, expiresAt: Number },
  named('counters'),
).index({ expiresAt: 1 });

export const auditSchema = new Schema<Stored<AuditEvent, 'id'>>(
  {
    _id: String,
    time: Number,
    action: String,
    actorId: String,
    actorEmail: String,
    subjectId: String,
    subjectEmail: String,
    address: String,
    userAgent: String,
    details: Schema.Types.Mixed,
  },
  named('audit'),
)
  .index({ actorId: 1, _id: -1 })
  .index({ subjectId: 1, _id: -1 })
  .index({ action: 1, _id: -1 });

export const metaSchema = new Schema<MetaDocument>(
  {
    _id: String,
    version: Number,
    position: Number,
    recent: [String],
  },
  named('meta'),
);
