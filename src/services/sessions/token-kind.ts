import type { User } from '../../models/records';
import type { AccessClaims } from './claims';

/** What a token that names no stored session is good for. */
export interface TokenGrant {
  /** Of the stored credential. */
  id: string;
  /** At most these of its owner's permissions. */
  only?: string[];
  expiresAt: number;
  activeAt: number;
}

/** A bearer token that is stored with its user. It is remembered and forgotten like a session. */
export interface TokenKind {
  /** Starts each token, and the id that stands for its session. */
  prefix: string;
  /** What the token says of itself, unchecked. Undefined unless it has the right shape. */
  claimsOf: (token: string) => AccessClaims | undefined;
  grantOf: (sessionId: string, owner: User) => TokenGrant | undefined;
  noteUse: (sessionId: string, userId: string, now: number) => Promise<void>;
}

export const kindOf = (tokenOrId: string, kinds: TokenKind[]): TokenKind | undefined =>
  kinds.find(({ prefix }) => tokenOrId.startsWith(prefix));
