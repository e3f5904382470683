import {
  bytesOf,
  fromBase64,
  parseClaims,
  toBase64Url,
  Unreadable,
  type Claims,
  type Token,
} from './token.mjs';

/** Given by the caller, because a page on plain http has no Web Crypto. */
export type Hmac = (bits: string, secret: Uint8Array, data: Uint8Array) => Uint8Array;

type Key = Awaited<ReturnType<typeof crypto.subtle.importKey>>;

interface Algorithm {
  name: string;
  hash?: string;
  namedCurve?: string;
  saltLength?: number;
}

export const hmacBitsOf = ({ alg }: Claims): string | undefined =>
  /^HS(256|384|512)$/.exec(typeof alg === 'string' ? alg : '')?.[1];

function algorithmOf({ alg }: Claims): Algorithm {
  if (alg === 'EdDSA' || alg === 'Ed25519') return { name: 'Ed25519' };
  const [, family, bits = ''] =
    /^([RPE])S(256|384|512)$/.exec(typeof alg === 'string' ? alg : '') ?? [];
  const hash = `SHA-${bits}`;
  if (family === 'R') return { name: 'RSASSA-PKCS1-v1_5', hash };
  if (family === 'P') return { name: 'RSA-PSS', hash, saltLength: Number(bits) / 8 };
  if (family === 'E') return { name: 'ECDSA', hash, namedCurve: `P-${bits.replace('512', '521')}` };
  throw new Unreadable('algorithm');
}

function importJwk(jwk: Claims, algorithm: Algorithm, use: 'sign' | 'verify'): Promise<Key> {
  const names = [
    'kty',
    'crv',
    'x',
    'y',
    'n',
    'e',
    ...(use === 'sign' ? ['d', 'p', 'q', 'dp', 'dq', 'qi'] : []),
  ];
  const parts = Object.fromEntries(names.map((name) => [name, jwk[name]]));
  return crypto.subtle.importKey('jwk', parts, algorithm, false, [use]);
}

/** From PEM, a JWK or a key set. A private key verifies too. */
async function importKey(text: string, header: Claims, use: 'sign' | 'verify'): Promise<Key> {
  const algorithm = algorithmOf(header);
  if (!('subtle' in crypto)) throw new Unreadable('insecurePage');
  try {
    const json = parseClaims(text);
    if (json) {
      const keys = (json.keys ?? [json]) as Claims[];
      return await importJwk(
        keys.find(({ kid }) => kid === header.kid) ?? keys[0] ?? {},
        algorithm,
        use,
      );
    }
    const [, kind, body = ''] = /-----BEGIN (PUBLIC|PRIVATE) KEY-----([^-]+)/.exec(text) ?? [];
    const bytes = fromBase64(body.replace(/\\[nr]|\s/g, ''));
    if (kind === 'PUBLIC') {
      return await crypto.subtle.importKey('spki', bytes, algorithm, false, [use]);
    }
    const secret = await crypto.subtle.importKey('pkcs8', bytes, algorithm, true, ['sign']);
    return await importJwk({ ...(await crypto.subtle.exportKey('jwk', secret)) }, algorithm, use);
  } catch {
    throw new Unreadable('badKey');
  }
}

export async function signatureFor(
  { header, signed }: Pick<Token, 'header' | 'signed'>,
  key: string,
  hmac: Hmac,
): Promise<string> {
  const bits = hmacBitsOf(header);
  // Taking a public key as the secret is how "algorithm confusion" forges a token.
  if (bits && key.includes('-----BEGIN')) throw new Unreadable('wrongKey');
  if (bits) return toBase64Url(hmac(bits, bytesOf(key), bytesOf(signed)));
  const privateKey = await importKey(key, header, 'sign');
  const signature = await crypto.subtle.sign(algorithmOf(header), privateKey, bytesOf(signed));
  return toBase64Url(new Uint8Array(signature));
}

export async function isSignedWith(token: Token, key: string, hmac: Hmac): Promise<boolean> {
  const { header, signed, signature } = token;
  if (hmacBitsOf(header)) return (await signatureFor(token, key, hmac)) === signature;
  const publicKey = await importKey(key, header, 'verify');
  // No bytes encode to this length.
  if (signature.length % 4 === 1) return false;
  return crypto.subtle.verify(
    algorithmOf(header),
    publicKey,
    fromBase64(signature),
    bytesOf(signed),
  );
}

const SIGNATURE_BYTES: Record<string, number[] | undefined> = {
  HS256: [32],
  HS384: [48],
  HS512: [64],
  ES256: [64],
  ES384: [96],
  ES512: [132],
  Ed25519: [64],
  EdDSA: [64, 114],
};
/** An RSA signature is as long as its key. */
const RSA_BYTES = [64, 128, 192, 256, 320, 384, 512, 768, 1024];

/** In characters. Empty for an algorithm that is not known here. */
export function signatureLengthsOf({ alg }: Claims): number[] {
  if (typeof alg !== 'string') return [];
  const known = Object.hasOwn(SIGNATURE_BYTES, alg) ? SIGNATURE_BYTES[alg] : undefined;
  const sizes = /^[RP]S\d{3}$/.test(alg) ? RSA_BYTES : (known ?? []);
  return sizes.map((bytes) => Math.ceil((bytes * 4) / 3));
}

export const isAlgNone = ({ alg }: Claims): boolean =>
  typeof alg === 'string' && /^none$/i.test(alg);
