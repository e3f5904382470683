import { createHmac, createSecretKey, timingSafeEqual, type KeyObject } from 'node:crypto';
import jwt, { type Algorithm, type JwtPayload } from 'jsonwebtoken';
import type { SigningKeys } from '../../config/signing-keys';

const ISSUER = 'galleta';

export type Claims = JwtPayload & { exp: number };

interface Key {
  key: KeyObject;
  alg: Algorithm;
  kid?: string;
}

// jsonwebtoken is several times slower when it has to make a key from a string on each call.
const fromSecret = (secret: string): Key => ({
  key: createSecretKey(secret, 'utf8'),
  alg: 'HS256',
});

/**
 * The payload, if the secret signed it. This is the usual token, and `jwt.verify`, which decodes
 * it twice, would take a fifth of the time of a request whose session is not remembered.
 */
function verifyHs256(token: string, secret: KeyObject): JwtPayload | undefined {
  const lastDot = token.lastIndexOf('.');
  const signed = token.slice(0, lastDot);
  const given = Buffer.from(token.slice(lastDot + 1));
  const right = Buffer.from(createHmac('sha256', secret).update(signed).digest('base64url'));
  if (given.length !== right.length || !timingSafeEqual(given, right)) return undefined;
  const payload = signed.slice(signed.indexOf('.') + 1);
  return JSON.parse(Buffer.from(payload, 'base64url').toString()) as JwtPayload;
}

/** Signs and checks the JWTs of some audiences. The private key or the first secret signs; all verify. */
export class TokenSigner {
  private readonly signingKey: Key;
  private readonly keys: Key[];

  constructor(
    secrets: [string, ...string[]],
    private readonly audiences: [string, ...string[]],
    { signing, published = [] }: Partial<SigningKeys> = {},
  ) {
    this.signingKey = signing ?? fromSecret(secrets[0]);
    const shared = secrets.map(fromSecret);
    this.keys = signing ? [...published, ...shared] : [...shared, ...published];
  }

  /** `subject` is named only for other services, which only a private key serves. */
  sign(
    claims: JwtPayload & { iat: number; exp: number },
    audience = this.audiences[0],
    subject?: string,
  ): string {
    const { key, alg, kid } = this.signingKey;
    return jwt.sign(claims, key, {
      algorithm: alg,
      issuer: ISSUER,
      audience,
      ...(kid && { keyid: kid, subject }),
    });
  }

  /** The claims of a token that we signed, even an expired one: the caller judges `exp`. */
  read(token: string): Claims | undefined {
    // Each key is tried with its own algorithm, so the token's header chooses nothing.
    for (const { key, alg } of this.keys) {
      try {
        const claims =
          alg === 'HS256'
            ? verifyHs256(token, key)
            : jwt.verify(token, key, { algorithms: [alg], ignoreExpiration: true });
        if (typeof claims === 'object' && this.isForUs(claims)) return claims;
      } catch {
        continue;
      }
    }
    return undefined;
  }

  /** We never write `nbf`, so a token that has one is someone else's. */
  private isForUs(claims: JwtPayload): claims is Claims {
    const { iss, aud, exp, nbf } = claims;
    const isOurAudience = typeof aud === 'string' && this.audiences.includes(aud);
    return iss === ISSUER && isOurAudience && typeof exp === 'number' && nbf === undefined;
  }
}
