import type { LRUCache } from 'lru-cache';
import type { Config } from '../../config/config';
import { toUserDto } from '../../dto/user-dto';
import { SECOND, toSeconds, type Clock } from '../../lib/clock';
import { ID_PATTERN } from '../../lib/ids';
import { newLru } from '../../lib/lru';
import type { Profile, Session } from '../../models/records';
import type { AccessClaims } from './claims';
import { isKeyToken } from './key-tokens';
import { TokenSigner } from './token-signer';

const ACCESS = 'galleta:access';
/** For someone who must first set up a second factor, so that no other service takes the token. */
const ENROLMENT = 'galleta:enrol';

export interface IssuedToken {
  value: string;
  /** In milliseconds. */
  lifetime: number;
}

/** The safe token: the user DTO and the name of a stored session, and nothing else. */
export class AccessTokens {
  private readonly signer: TokenSigner;
  /** A signature that was good once stays good, so each token is verified only once. */
  private readonly verified: LRUCache<string, AccessClaims>;

  constructor(
    secrets: [string, ...string[]],
    private readonly clock: Clock,
    { sessionCacheSize, signingKeys }: Pick<Config, 'sessionCacheSize' | 'signingKeys'>,
  ) {
    this.signer = new TokenSigner(secrets, [ACCESS, ENROLMENT], signingKeys);
    this.verified = newLru(sessionCacheSize);
  }

  issue(
    user: Profile,
    session: Session,
    lifetime: number,
    { mustEnrol, ...extra }: { mustEnrol: boolean; id?: string },
  ): IssuedToken {
    const iat = toSeconds(session.refreshedAt);
    // No token outlives its session, so the token's expiry is the only one a request has to check.
    const exp = Math.min(iat + toSeconds(lifetime), toSeconds(session.expiresAt));
    const value = this.signer.sign(
      { ...toUserDto(user), ...extra, sid: session.id, iat, exp },
      mustEnrol ? ENROLMENT : ACCESS,
      user.id,
    );
    return { value, lifetime: (exp - iat) * SECOND };
  }

  /** Undefined unless the token is ours. It may have expired. */
  read(token: string): AccessClaims | undefined {
    if (isKeyToken(token)) return undefined;
    const known = this.known(token);
    if (known) return known;
    const signed = this.signer.read(token);
    const sessionId: unknown = signed?.sid;
    const userId: unknown = signed?._id;
    if (!signed || typeof sessionId !== 'string' || typeof userId !== 'string') return undefined;
    if (!ID_PATTERN.test(sessionId)) return undefined;
    return this.remember(token, { sessionId, userId, expiresAt: signed.exp * SECOND });
  }

  /** The claims of a token or an API key that has been found genuine before. */
  known(token: string): AccessClaims | undefined {
    return this.verified.get(token);
  }

  remember(token: string, claims: AccessClaims): AccessClaims {
    // A copy, because a slice of a string keeps the whole Cookie header in memory.
    this.verified.set(Buffer.from(token).toString(), claims);
    return claims;
  }

  /** Forgets the expired tokens. */
  prune(): void {
    const now = this.clock.now();
    const expired: string[] = [];
    this.verified.forEach(({ expiresAt }, token) => {
      if (expiresAt <= now) expired.push(token);
    });
    for (const token of expired) this.verified.delete(token);
  }
}
