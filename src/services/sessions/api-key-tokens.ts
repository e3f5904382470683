// An API key is  galleta_key_<its owner's id>.<secret>
// An organisation's has ".org" after the id, so that no release can take it for its maker's own.
// It is stored with its user, and is cached like a session whose id is the prefix and its digest.
import { digestOf, isSameSecret, randomSecret } from '../../lib/secrets';
import type { ApiKey } from '../../models/credentials';
import type { User } from '../../models/records';
import type { AccessClaims } from './session-tokens';

const PREFIX = 'galleta_key_';
const SHAPE = /^galleta_key_([\w-]{1,400})(\.org)?\.[\w-]{43}$/;

export const isApiKey = (tokenOrId: string): boolean => tokenOrId.startsWith(PREFIX);

export const newKeyToken = (userId: string, isOrgs = false): string =>
  `${PREFIX}${Buffer.from(userId).toString('base64url')}${isOrgs ? '.org' : ''}.${randomSecret()}`;

/** What the key says of itself, unchecked. Undefined unless it has the right shape. */
export function claimsOfKey(token: string): AccessClaims | undefined {
  const owner = SHAPE.exec(token)?.[1];
  if (!owner) return undefined;
  const userId = Buffer.from(owner, 'base64url').toString();
  return { sessionId: PREFIX + digestOf(token), userId, expiresAt: Infinity };
}

export const storedKeyOf = ({ credentials }: User, sessionId: string): ApiKey | undefined =>
  credentials.keys?.find(({ digest }) => isSameSecret(PREFIX + digest, sessionId));
