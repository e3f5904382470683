// An API key is  galleta_key_<its owner's id>.<secret>
//
// It is remembered and forgotten like a session, under an id made of its digest.
import { digestOf, randomSecret } from '../../lib/secrets';
import type { AccessClaims } from './claims';

const PREFIX = 'galleta_key_';
const SESSION_PREFIX = 'key ';
const SHAPE = /^galleta_key_([\w-]{1,400})\.[\w-]{43}$/;

export const newKeyToken = (userId: string): string =>
  `${PREFIX}${Buffer.from(userId).toString('base64url')}.${randomSecret()}`;

export const isKeyToken = (token: string): boolean => token.startsWith(PREFIX);

const sessionIdOfKey = (digest: string): string => SESSION_PREFIX + digest;

/** What the key says of itself, unchecked. Undefined unless the text has the shape of one. */
export function claimsOfKey(token: string): AccessClaims | undefined {
  const owner = SHAPE.exec(token)?.[1];
  if (!owner) return undefined;
  const userId = Buffer.from(owner, 'base64url').toString();
  return { sessionId: sessionIdOfKey(digestOf(token)), userId, expiresAt: Infinity };
}

/** Undefined for the id of a real session. */
export const digestBehind = (sessionId: string): string | undefined =>
  sessionId.startsWith(SESSION_PREFIX) ? sessionId.slice(SESSION_PREFIX.length) : undefined;
