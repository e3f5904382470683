// An API key is  galleta_key_<its owner's id>.<secret>
import { digestOf, isSameSecret, randomSecret } from '../../lib/secrets';
import type { UserRepository } from '../../repositories/store';
import { writeCredentials } from '../../services/accounts/credentials';
import type { TokenKind } from '../../services/sessions/token-kind';

const PREFIX = 'galleta_key_';
const SHAPE = /^galleta_key_([\w-]{1,400})\.[\w-]{43}$/;

export const newKeyToken = (userId: string): string =>
  `${PREFIX}${Buffer.from(userId).toString('base64url')}.${randomSecret()}`;

const digestIn = (sessionId: string): string => sessionId.slice(PREFIX.length);

export const keyTokens = (users: UserRepository): TokenKind => ({
  prefix: PREFIX,

  claimsOf(token) {
    const owner = SHAPE.exec(token)?.[1];
    if (!owner) return undefined;
    const userId = Buffer.from(owner, 'base64url').toString();
    return { sessionId: PREFIX + digestOf(token), userId, expiresAt: Infinity };
  },

  grantOf(sessionId, { credentials }) {
    const key = credentials.keys?.find(({ digest }) => isSameSecret(digest, digestIn(sessionId)));
    return (
      key && {
        id: key.id,
        only: key.permissions ?? undefined,
        expiresAt: key.expiresAt ?? Infinity,
        activeAt: key.lastUsedAt ?? 0,
      }
    );
  },

  async noteUse(sessionId, userId, now) {
    const [owner] = await users.findByIds([userId]);
    if (!owner) return;
    await writeCredentials(users, owner, ({ keys }) => ({
      keys: keys?.map((key) =>
        key.digest === digestIn(sessionId) ? { ...key, lastUsedAt: now } : key,
      ),
    }));
  },
});
