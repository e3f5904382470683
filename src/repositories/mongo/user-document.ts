import { mongo, Types } from 'mongoose';
import { keyOf } from '../../lib/text';
import { banShape } from '../../models/ban';
import { credentialsShape, UNREADABLE } from '../../models/credentials';
import { MAX_PIN_FAILURES, USER_DEFAULTS, type User } from '../../models/records';
import { keyPathOf, type UserDocument } from '../../models/user';
import { UNUSED_BY_GUARD, type UserChanges } from '../store';
import { idText } from './user-ids';

const { EJSON } = mongo.BSON;

/** Where each field of a user lives in the document. */
export const PATHS = {
  first_name: 'first_name',
  last_name: 'last_name',
  email: 'email',
  passwordHash: 'password',
  role: 'role',
  username: 'username',
  phone: 'phone',
  branch: 'branch',
  theme: 'theme',
  avatar_url: 'avatar_url',
  isActive: 'isActive',
  emailVerified: 'galleta.emailVerified',
  emailClaimed: 'galleta.emailClaimed',
  pendingEmail: 'galleta.pendingEmail',
  permissions: 'galleta.permissions',
  importedHash: 'galleta.importedHash',
  pinHash: 'galleta.pinHash',
  pinFailures: 'galleta.pinFailures',
  securityStamp: 'galleta.securityStamp',
  keptSessionId: 'galleta.keptSessionId',
  credentials: 'galleta.credentials',
  revision: 'galleta.revision',
  changeId: 'galleta.changeId',
  ban: 'galleta.ban',
} satisfies Record<Exclude<keyof UserChanges, 'extra'>, string>;

const KNOWN_FIELDS = new Set(['_id', '__v', 'galleta', ...Object.values(PATHS)]);

/** A projection. It leaves out the fields of other applications, which may be large. */
export const FOR_GUARD = Object.fromEntries(
  (Object.keys(PATHS) as (keyof typeof PATHS)[])
    .filter((name) => !UNUSED_BY_GUARD.includes(name))
    .map((name) => [PATHS[name].replace(/\..*/, ''), 1]),
);

const textOf = (value: unknown): string | null =>
  typeof value === 'string' || typeof value === 'number' ? String(value) : null;

/** Besides a missing field. Any other value counts as disabled. */
const ACTIVE: unknown[] = [null, true, 1, '1', 'true', 'True', 'TRUE', 'yes', 'active'];
const NOT_A_LIST = { $not: { $type: 'array' } };

// MongoDB would match a value inside a list too. These filters find what `toUser` would say.
export const stateFilter = (isActive: boolean): object =>
  isActive ? { isActive: { $in: ACTIVE, ...NOT_A_LIST } } : { isActive: { $nin: ACTIVE } };

export function roleFilter(role: string): object {
  const $in = String(Number(role)) === role ? [role, Number(role)] : [role];
  if (role !== USER_DEFAULTS.role) return { role: { $in, ...NOT_A_LIST } };
  return { $nor: [{ role: { $type: ['string', 'number'], $ne: role, ...NOT_A_LIST } }] };
}

export const fieldFilter = ([name, values]: [string, unknown[]]): object => ({
  [name]: { ...(EJSON.deserialize({ $in: values }) as object), ...NOT_A_LIST },
});

export const fieldsIn = (value: unknown): Record<string, unknown> | undefined =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !('_bsontype' in value)
    ? (value as Record<string, unknown>)
    : undefined;

/** Python's bcrypt gives bytes, and PyMongo stores them as they are. */
const hashOf = (value: unknown): string | null =>
  value instanceof mongo.Binary ? value.toString('utf8') : textOf(value);

/** A proof is of one address, and another application may have put a new one in its place. */
function isProved(email: string, own: Record<string, unknown>): boolean {
  if (own.emailVerified !== true) return false;
  const proved = textOf(own.verifiedEmail ?? own.emailKey ?? email);
  return proved === email || (proved !== null && keyOf('email', proved) === keyOf('email', email));
}

function credentialsOf(stored: unknown): User['credentials'] {
  // Most users have none, and a guard should not pay for a parse of nothing.
  if (stored === undefined || JSON.stringify(stored) === '{}') return {};
  return credentialsShape.safeParse(stored).data ?? UNREADABLE;
}

/** A value of an unexpected type reads as the default, or as a denial. It never grants. */
export function toUser(document: UserDocument): User {
  const own = fieldsIn(document.galleta) ?? {};
  const extra = Object.keys(document)
    .filter((field) => !KNOWN_FIELDS.has(field))
    .map((field) => [field, document[field]] as const);
  const overrides = Object.entries(fieldsIn(own.permissions) ?? {});
  const pinFailures = own.pinFailures ?? 0;
  const email = textOf(document.email) ?? '';
  const emailVerified = isProved(email, own);
  return {
    id: idText(document._id),
    first_name: textOf(document.first_name) ?? '',
    last_name: textOf(document.last_name) ?? '',
    email,
    passwordHash: hashOf(document.password),
    role: textOf(document.role) ?? USER_DEFAULTS.role,
    username: textOf(document.username),
    phone: textOf(document.phone),
    branch: textOf(document.branch),
    theme: textOf(document.theme) ?? USER_DEFAULTS.theme,
    avatar_url: textOf(document.avatar_url),
    isActive: ACTIVE.includes(document.isActive ?? null),
    emailVerified,
    // Before format 3, verified was all that there was.
    emailClaimed: emailVerified && (own.emailClaimed ?? true) === true,
    pendingEmail: own.pendingFrom === email ? textOf(own.pendingEmail) : null,
    permissions: Object.fromEntries(overrides.map(([code, value]) => [code, value === true])),
    importedHash: textOf(own.importedHash),
    pinHash: textOf(own.pinHash),
    pinFailures: typeof pinFailures === 'number' ? pinFailures : MAX_PIN_FAILURES,
    securityStamp: textOf(own.securityStamp) ?? USER_DEFAULTS.securityStamp,
    keptSessionId: textOf(own.keptSessionId),
    credentials: credentialsOf(own.credentials),
    revision: typeof own.revision === 'number' ? own.revision : 0,
    changeId: textOf(own.changeId),
    ban: own.ban ? (banShape.safeParse(own.ban).data ?? null) : null,
    extra: extra.length > 0 ? EJSON.serialize(Object.fromEntries(extra)) : {},
  };
}

/** The document paths and values for some fields of a user, with the keys they imply. */
export function toPaths(fields: UserChanges, storedEmail?: string): [string, unknown][] {
  const names = (Object.keys(PATHS) as (keyof typeof PATHS)[]).filter((name) => name in fields);
  const own = names.flatMap((name): [string, unknown][] => {
    const stored: [string, unknown] = [PATHS[name], fields[name]];
    if (name === 'emailVerified' || name === 'pendingEmail') {
      const path = name === 'emailVerified' ? 'galleta.verifiedEmail' : 'galleta.pendingFrom';
      // Both hold only for the address that the account has now.
      return [stored, [path, fields[name] ? (fields.email ?? storedEmail ?? null) : null]];
    }
    if (name !== 'email' && name !== 'username') return [stored];
    const login = fields[name];
    return [stored, [keyPathOf(name), login && keyOf(name, login)]];
  });
  return [...own, ...Object.entries(EJSON.deserialize(fields.extra ?? {}) as object)];
}

export function toDocument(user: User): UserDocument {
  const own: Record<string, unknown> = {};
  const extra = EJSON.deserialize(user.extra) as Record<string, unknown>;
  const document: UserDocument = {
    ...extra,
    _id: new Types.ObjectId(user.id),
    galleta: own,
    __v: 0,
  };
  for (const [path, value] of toPaths({ ...user, extra: {} })) {
    if (value === null) continue;
    if (path.startsWith('galleta.')) own[path.slice('galleta.'.length)] = value;
    else document[path] = value;
  }
  return document;
}
