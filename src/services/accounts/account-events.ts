import { isDeepStrictEqual } from 'node:util';
import type { AuditAction } from '../../models/audit-actions';
import type { Credentials } from '../../models/credentials';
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

type Event = [AuditAction, Record<string, unknown>?];

function listEvents(
  kind: 'passkey' | 'provider' | 'key',
  before: { id: string; name: string }[] = [],
  after: typeof before = [],
): Event[] {
  const onlyIn = (list: typeof before, other: typeof before): typeof before =>
    list.filter(({ id }) => !other.some((item) => item.id === id));
  return [
    ...onlyIn(after, before).map(({ name }): Event => [`${kind}.added`, { name }]),
    ...onlyIn(before, after).map(({ name }): Event => [`${kind}.removed`, { name }]),
  ];
}

/** The ways in that came or went. Using one is no change. */
export function credentialEvents(before: Credentials, after: Credentials): Event[] {
  const events = [
    ...listEvents('passkey', before.passkeys, after.passkeys),
    ...listEvents('provider', before.identities, after.identities),
    ...listEvents('key', before.keys, after.keys),
  ];
  if (Boolean(before.totp) !== Boolean(after.totp)) {
    events.push([after.totp ? 'totp.enabled' : 'totp.disabled']);
  } else if (after.recoveryCodes?.some((digest) => !before.recoveryCodes?.includes(digest))) {
    events.push(['recovery_codes.replaced']);
  }
  return events;
}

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
  for (const [action, details] of credentialEvents(before.credentials, after.credentials)) {
    await audit.record(action, actor, after, details);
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
