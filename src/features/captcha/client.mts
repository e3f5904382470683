// The build bundles this file with its packages, so that a page can load it as it is.
import { pbkdf2 } from '@noble/hashes/pbkdf2.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { solveChallenge } from 'altcha-lib';
import { deriveKey as withWebCrypto } from 'altcha-lib/algorithms/web/pbkdf2';
import type { Challenge, DeriveKeyFunction } from 'altcha-lib/types';
import type { Connection } from '../../browser/client/connection.mjs';

/** Browsers keep Web Crypto from a page on plain HTTP, as on a classroom's network. */
const inScript: DeriveKeyFunction = ({ cost, keyLength }, salt, password) =>
  Promise.resolve({ derivedKey: pbkdf2(sha256, password, salt, { c: cost, dkLen: keyLength }) });

/** From now on, a request that the server refuses for a CAPTCHA is sent again with a solution. */
export function solveCaptchas({ remedies, request }: Connection): void {
  remedies.CAPTCHA_REQUIRED = async () => {
    const challenge = await request<Challenge>('GET', '/api/sessions/captcha');
    const hasWebCrypto = (globalThis as { crypto?: Partial<Crypto> }).crypto?.subtle !== undefined;
    const solution = await solveChallenge({
      challenge,
      deriveKey: hasWebCrypto ? withWebCrypto : inScript,
    });
    return { captcha: btoa(JSON.stringify({ challenge, solution })) };
  };
}
