import { mongo, Types } from 'mongoose';
import { keyOf } from '../../lib/text';
import { keyPathOf, type UserDocument } from '../../models/user';
import { USER_DEFAULTS, type User } from '../../models/records';
import type { UserChanges } from '../store';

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
  permissions: 'galleta.permissions',
  pinHash: 'galleta.pinHash',
  pinFailures: 'galleta.pinFailures',
  securityStamp: 'galleta.securityStamp',
  keptSessionId: 'galleta.keptSessionId',
} satisfies Record<keyof UserChanges, string>;

const KNOWN_FIELDS = new Set(['_id', '__v', 'galleta', ...Object.values(PATHS)]);

const textOf = (value: unknown): string | null =>
  typeof value === 'string' || typeof value === 'number' ? String(value) : null;

export function toUser(document: UserDocument): User {
  const own = document.galleta ?? {};
  const extra = Object.entries(document).filter(([field]) => !KNOWN_FIELDS.has(field));
  return {
    id: document._id.toString(),
    first_name: textOf(document.first_name) ?? '',
    last_name: textOf(document.last_name) ?? '',
    email: textOf(document.email) ?? '',
    passwordHash: textOf(document.password),
    role: textOf(document.role) ?? USER_DEFAULTS.role,
    username: textOf(document.username),
    phone: textOf(document.phone),
    branch: textOf(document.branch),
    theme: textOf(document.theme) ?? USER_DEFAULTS.theme,
    avatar_url: textOf(document.avatar_url),
    isActive: document.isActive !== false,
    emailVerified: own.emailVerified === true,
    permissions: { ...(own.permissions as User['permissions'] | undefined) },
    pinHash: textOf(own.pinHash),
    pinFailures: Number(own.pinFailures ?? 0),
    securityStamp: textOf(own.securityStamp) ?? USER_DEFAULTS.securityStamp,
    keptSessionId: textOf(own.keptSessionId),
    extra: EJSON.serialize(Object.fromEntries(extra)),
  };
}

/** The document paths and values for some fields of a user, with the unique keys they imply. */
export function toPaths(fields: UserChanges): [string, unknown][] {
  const names = (Object.keys(PATHS) as (keyof typeof PATHS)[]).filter((name) => name in fields);
  return names.flatMap((name): [string, unknown][] => {
    const stored: [string, unknown] = [PATHS[name], fields[name]];
    if (name !== 'email' && name !== 'username') return [stored];
    const login = fields[name];
    return [stored, [keyPathOf(name), login && keyOf(name, login)]];
  });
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
  for (const [path, value] of toPaths(user)) {
    if (value === null) continue;
    if (path.startsWith('galleta.')) own[path.slice('galleta.'.length)] = value;
    else document[path] = value;
  }
  return document;
}
