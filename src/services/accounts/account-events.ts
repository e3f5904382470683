import { isDeepStrictEqual } from 'node:util';
import type { User } from '../../models/records';
import type { Actor, AuditLog } from '../audit/audit-log';

const PERSONAL = [
  'first_name',
  'last_name',
  'username',
  'phone',
  'branch',
  'theme',
  'avatar_url',
] as const;
const AUTHORITY = ['role', 'isActive', 'permissions'] as const;

/** Records what an edit changed. Values are kept only for the fields that carry authority. */
export async function auditEdit(
  audit: AuditLog,
  actor: Actor,
  before: User,
  after: User,
  isReset = false,
): Promise<void> {
  const differs = (field: keyof User): boolean => !isDeepStrictEqual(before[field], after[field]);
  if (differs('passwordHash')) {
    await audit.record(isReset ? 'password.reset' : 'password.changed', actor, after);
  }
  if (differs('pinHash')) {
    await audit.record('pin.changed', actor, after, { removed: !after.pinHash });
  }
  if (differs('email')) await audit.record('email.changed', actor, after, { from: before.email });
  if (differs('emailVerified')) {
    await audit.record('email.verified', actor, after, { verified: after.emailVerified });
  }

  const hostFields = Object.keys({ ...before.extra, ...after.extra }).filter(
    (name) => !isDeepStrictEqual(before.extra[name], after.extra[name]),
  );
  const fields = [...[...PERSONAL, ...AUTHORITY].filter(differs), ...hostFields];
  const values = AUTHORITY.filter(differs).map((field) => [field, after[field]] as const);
  if (fields.length > 0) {
    await audit.record('user.updated', actor, after, { fields, ...Object.fromEntries(values) });
  }
}
