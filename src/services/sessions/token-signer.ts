import { createSecretKey, type KeyObject } from 'node:crypto';
import jwt, { type JwtPayload } from 'jsonwebtoken';

const ALGORITHM = 'HS256';
const ISSUER = 'galleta';

export type Claims = JwtPayload & { exp: number };

/** Signs and checks the JWTs of some audiences. The first secret signs; all of them verify. */
export class TokenSigner {
  // jsonwebtoken is several times slower when it has to make a key from a string on each call.
  private readonly signingKey: KeyObject;
  private readonly keys: KeyObject[];

  constructor(
    [secret, ...previous]: [string, ...string[]],
    private readonly audiences: [string, ...string[]],
  ) {
    this.signingKey = createSecretKey(secret, 'utf8');
    this.keys = [this.signingKey, ...previous.map((old) => createSecretKey(old, 'utf8'))];
  }

  sign(claims: JwtPayload & { iat: number; exp: number }, audience = this.audiences[0]): string {
    return jwt.sign(claims, this.signingKey, {
      algorithm: ALGORITHM,
      issuer: ISSUER,
      audience,
    });
  }

  /** The claims of a token that we signed, even an expired one: the caller judges `exp`. */
  read(token: string): Claims | undefined {
    for (const key of this.keys) {
      try {
        const claims = jwt.verify(token, key, {
          algorithms: [ALGORITHM],
          issuer: ISSUER,
          audience: this.audiences,
          ignoreExpiration: true,
        });
        if (typeof claims === 'object' && claims.exp) return { ...claims, exp: claims.exp };
      } catch {
        continue;
      }
    }
    return undefined;
  }
}
