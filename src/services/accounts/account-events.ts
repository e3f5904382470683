import { isDeepStrictEqual } from 'node:util';
import type { CredentialKind } from '../../models/credential-kinds';
import { onlyIn, type Occasion } from '../../models/credential-kinds';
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

export interface CredentialEvent<Action extends string = string> {
  action: Action;
  details?: Record<string, unknown>;
  /** Its owner gets no mail about it. */
  isQuiet?: boolean;
}

/** Tells what a change did to one kind of credential. Using one is no change. */
export type CredentialEvents<Action extends string = string> = (
  before: User,
  after: User,
) => CredentialEvent<Action>[];

/** For a kind of which a user can have several, each with a name. */
export function addedAndRemoved<Kind extends CredentialKind['name']>(
  kind: Kind,
): CredentialEvents<`${Kind}.${'added' | 'removed'}`> {
  const namesOnlyIn = (user: User, other: User): { name: string }[] =>
    onlyIn(user, other)
      .filter((held) => held.kind.name === kind)
      .map(({ name }) => ({ name }));
  return (before, after) => [
    ...namesOnlyIn(after, before).map((details) => ({ action: `${kind}.added` as const, details })),
    ...namesOnlyIn(before, after).map((details) => ({
      action: `${kind}.removed` as const,
      details,
    })),
  ];
}

export interface AccountChange {
  before: User;
  after: User;
  events: CredentialEvent[];
  occasion?: Occasion;
}

/** Records what an edit changed. Values are kept only for the fields that carry authority. */
export async function auditEdit(
  audit: AuditLog<string>,
  actor: Actor,
  { before, after, events, occasion }: AccountChange,
): Promise<void> {
  const differs = (field: keyof User): boolean => !isDeepStrictEqual(before[field], after[field]);
  if (differs('passwordHash')) {
    await audit.record(occasion === 'reset' ? 'password.reset' : 'password.changed', actor, after);
  }

  for (const { action, details } of events) {
    await audit.record(action, actor, after, details);
  }
  if (differs('email')) await audit.record('email.changed', actor, after, { from: before.email });
  if (differs('emailVerified')) {
    await audit.record('email.verified', actor, after, { verified: after.emailVerified });
  } else if (differs('emailClaimed')) {
    await audit.record('email.claimed', actor, after, { claimed: after.emailClaimed });
  }
  if (differs('pendingEmail') && after.pendingEmail) {
    await audit.record('email.change_requested', actor, after, { to: after.pendingEmail });
  }
  if (occasion === 'secure' || occasion === 'rescue') {
    await audit.record('user.secured', actor, after);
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
