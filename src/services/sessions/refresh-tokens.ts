// A refresh token is  galleta_<session id>.<generation>.<seed>.<proof>
//
// The store holds a digest of the seed and the key that makes proofs. So the store alone cannot
// make a token, a token alone cannot make its successor, and both together always make the same
// successor. That is why ten tabs that refresh at once all end up with one token.
import { createHmac } from 'node:crypto';
import { digestOf, isSameSecret, randomSecret } from '../../lib/secrets';
import type { Session } from '../../models/records';

const SHAPE = /^galleta_([0-9a-f]{24})\.(0|[1-9]\d{0,9})\.([\w-]{32})\.([\w-]{43})$/;

export interface RefreshToken {
  sessionId: string;
  generation: number;
  seed: string;
  proof: string;
}

export function newRefreshSecrets(): { seed: string; refreshDigest: string; refreshKey: string } {
  const seed = randomSecret(24);
  return { seed, refreshDigest: digestOf(seed), refreshKey: randomSecret() };
}

const proofOf = (key: string, seed: string, generation: number): string =>
  createHmac('sha256', key).update(`${seed}.${generation}`).digest('base64url');

/** The session's token at its current generation. */
export function writeRefreshToken({ id, generation, refreshKey }: Session, seed: string): string {
  return `galleta_${id}.${generation}.${seed}.${proofOf(refreshKey ?? '', seed, generation)}`;
}

/** Undefined unless the text has the shape of our tokens. */
export function parseRefreshToken(text: string): RefreshToken | undefined {
  const [, sessionId, generation, seed, proof] = SHAPE.exec(text) ?? [];
  if (!sessionId || !seed || !proof) return undefined;
  return { sessionId, generation: Number(generation), seed, proof };
}

/** Whether this session really issued the token, in this generation or an earlier one. */
export function wasIssuedBy(session: Session, { generation, seed, proof }: RefreshToken): boolean {
  const { refreshDigest, refreshKey } = session;
  if (!refreshDigest || !refreshKey || generation > session.generation) return false;
  return (
    isSameSecret(digestOf(seed), refreshDigest) &&
    isSameSecret(proof, proofOf(refreshKey, seed, generation))
  );
}
