import { isDeepStrictEqual } from 'node:util';
import type { AuditAction } from '../../models/audit-actions';
import { onlyIn, type Holding, type Occasion } from '../../models/credential-kinds';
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

function eventOf({ kind, name }: Holding, happened: 'added' | 'removed'): Event[] {
  // These two can also be replaced, so `auditEdit` compares their hashes.
  if (kind.name === 'password' || kind.name === 'pin') return [];
  if (kind.name === 'totp') return [[happened === 'added' ? 'totp.enabled' : 'totp.disabled']];
  return [[`${kind.name}.${happened}`, { name }]];
}

/** The ways in that came or went. Using one is no change. */
export function credentialEvents(before: User, after: User): Event[] {
  const { totp, recoveryCodes: earlier = [] } = before.credentials;
  const hasNewCodes = after.credentials.recoveryCodes?.some((digest) => !earlier.includes(digest));
  return [
    ...onlyIn(after, before).flatMap((held) => eventOf(held, 'added')),
    ...onlyIn(before, after).flatMap((held) => eventOf(held, 'removed')),
    ...(totp && hasNewCodes ? [['recovery_codes.replaced'] satisfies Event] : []),
  ];
}

/** Records what an edit changed. Values are kept only for the fields that carry authority. */
export async function auditEdit(
  audit: AuditLog,
  actor: Actor,
  before: User,
  after: User,
  occasion?: Occasion,
): Promise<void> {
  const differs = (field: keyof User): boolean => !isDeepStrictEqual(before[field], after[field]);
  if (differs('passwordHash')) {
    await audit.record(occasion === 'reset' ? 'password.reset' : 'password.changed', actor, after);
  }
  if (differs('pinHash')) {
    await audit.record('pin.changed', actor, after, { removed: !after.pinHash });
  }
  for (const [action, details] of credentialEvents(before, after)) {
    await audit.record(action, actor, after, details);
  }
  if (differs('email')) await audit.record('email.changed', actor, after, { from: before.email });
  if (differs('emailVerified')) {
    await audit.record('email.verified', actor, after, { verified: after.emailVerified });
  } else if (differs('emailClaimed'))
    await audit.record('email.claimed', actor, after, { claimed: after.emailClaimed });
  if (differs('pendingEmail') && after.pendingEmail)
    await audit.record('email.change_requested', actor, after, { to: after.pendingEmail });
  if (occasion === 'secure' || occasion === 'rescue')
    await audit.record('user.secured', actor, after);

  const hostFields = Object.keys({ ...before.extra, ...after.extra }).filter(
    (name) => !isDeepStrictEqual(before.extra[name], after.extra[name]),
  );
  const fields = [...[...PERSONAL, ...AUTHORITY].filter(differs), ...hostFields];
  const values = AUTHORITY.filter(differs).map((field) => [field, after[field]] as const);
  if (fields.length > 0) {
    await audit.record('user.updated', actor, after, { fields, ...Object.fromEntries(values) });
  }
}
