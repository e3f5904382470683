import jwt, { type Algorithm, type JwtPayload } from 'jsonwebtoken';
import { createSecretKey, type KeyObject } from 'node:crypto';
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
        const claims = jwt.verify(token, key, { algorithms: [alg], ignoreExpiration: true });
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
