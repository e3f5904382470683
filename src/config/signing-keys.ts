import { createHash, createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { decodeText } from '../lib/encoding';
import { badSetting, type SettingReader } from './reader';

export interface PublicKey {
  kid: string;
  /** It follows from the key, and never from a token. */
  alg: 'ES256' | 'RS256';
  key: KeyObject;
  jwk: Record<string, unknown>;
}

export interface SigningKeys {
  signing: Omit<PublicKey, 'jwk'> | undefined;
  /** The signing key's public half comes first. */
  published: PublicKey[];
}

/** The PEM blocks in a value or in the files that it names, however their line breaks arrived. */
function blocksIn(value: string): string[] {
  const readFile = (file: string): string => decodeText(readFileSync(file.trim()));
  const text = value.includes('-----BEGIN') ? value : value.split(',').map(readFile).join('\n');
  const blocks = [...text.matchAll(/-----BEGIN ([A-Z ]*KEY)-----([^-]+)-----END/g)].map(
    ([, kind = '', body = '']) =>
      `-----BEGIN ${kind}-----\n${body.replace(/\\[nr]|\s/g, '').replace(/.{64}(?!$)/g, '$&\n')}\n-----END ${kind}-----\n`,
  );
  if (blocks.length === 0) throw new Error('There is no key');
  return blocks;
}

function toPublicKey(pem: string): PublicKey {
  const key = createPublicKey(pem);
  const { namedCurve, modulusLength = 0 } = key.asymmetricKeyDetails ?? {};
  const isRsa = key.asymmetricKeyType === 'rsa' && modulusLength >= 2048;
  if (!isRsa && namedCurve !== 'prime256v1') throw new Error('It is of another kind');
  const jwk = key.export({ format: 'jwk' });
  // The thumbprint of RFC 7638, on which every instance agrees.
  const { crv, e, kty, n, x, y } = jwk;
  const kid = createHash('sha256')
    .update(JSON.stringify({ crv, e, kty, n, x, y }))
    .digest('base64url');
  const alg = isRsa ? 'RS256' : 'ES256';
  return { kid, alg, key, jwk: { ...jwk, kid, alg, use: 'sig' } };
}

export function readSigningKeys(read: SettingReader): SigningKeys {
  function keysIn<Key>(
    name: 'JWT_PRIVATE_KEY' | 'JWT_PUBLIC_KEYS',
    toKey: (pem: string) => Key,
  ): Key[] {
    const value = read.text(name);
    try {
      return value ? blocksIn(value).map(toKey) : [];
    } catch {
      throw badSetting(
        name,
        'must be PEM, or the path of a readable PEM file, for P-256 or RSA of 2048 bits; make one with: galleta keys generate',
      );
    }
  }
  const [own] = keysIn('JWT_PRIVATE_KEY', (pem) => ({
    publicKey: toPublicKey(pem),
    key: createPrivateKey(pem),
  }));
  const all = [...(own ? [own.publicKey] : []), ...keysIn('JWT_PUBLIC_KEYS', toPublicKey)];
  return {
    signing: own && { kid: own.publicKey.kid, alg: own.publicKey.alg, key: own.key },
    published: [...new Map(all.map((key) => [key.kid, key])).values()],
  };
}
