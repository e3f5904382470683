// An API key is  galleta_key_<its owner's id>.<secret>
//
// It is remembered and forgotten like a session, under an id made of its digest and its owner.
import { digestOf, randomSecret } from '../../lib/secrets';

const PREFIX = 'galleta_key_';
const SHAPE = /^galleta_key_([\w-]{1,400})\.[\w-]{43}$/;

export const newKeyToken = (userId: string): string =>
  `${PREFIX}${Buffer.from(userId).toString('base64url')}.${randomSecret()}`;

export const isKeyToken = (token: string): boolean => token.startsWith(PREFIX);

/** Undefined unless the text has the shape of a key. */
export function sessionIdOfKey(token: string): string | undefined {
  const owner = SHAPE.exec(token)?.[1];
  return owner && `key ${digestOf(token)} ${owner}`;
}

/** Undefined for the id of a real session. */
export function keyBehind(sessionId: string): { digest: string; userId: string } | undefined {
  if (!sessionId.startsWith('key ')) return undefined;
  const [, digest = '', owner = ''] = sessionId.split(' ');
  return { digest, userId: Buffer.from(owner, 'base64url').toString() };
}
