import { createHash, hkdfSync, randomBytes, timingSafeEqual } from 'node:crypto';

export const randomSecret = (bytes = 32): string => randomBytes(bytes).toString('base64url');

export const digestOf = (text: string): string =>
  createHash('sha256').update(text).digest('base64url');

export function isSameSecret(left: string, right: string): boolean {
  return timingSafeEqual(Buffer.from(digestOf(left)), Buffer.from(digestOf(right)));
}

/** A key for one purpose, so that nothing made with it counts for another. */
export const deriveKey = (secret: string, purpose: string): Buffer =>
  Buffer.from(hkdfSync('sha256', secret, '', `galleta ${purpose}`, 32));
