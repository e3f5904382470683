import { LRUCache } from 'lru-cache';
import type { Config } from '../../config/config';
import { toUserDto } from '../../dto/user-dto';
import { SECOND, toSeconds, type Clock } from '../../lib/clock';
import { ID_PATTERN } from '../../lib/ids';
import type { Profile, Session } from '../../models/records';
import { TokenSigner } from './token-signer';

const ACCESS = 'galleta:access';
/** For someone who must first set up a second factor, so that no other service takes the token. */
const ENROLMENT = 'galleta:enrol';

export interface IssuedToken {
  value: string;
  /** In milliseconds. */
  lifetime: number;
}

export interface AccessClaims {
  sessionId: string;
  expiresAt: number;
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
    this.verified = new LRUCache({ max: sessionCacheSize });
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
    const known = this.verified.get(token);
    if (known) return known;
    const signed = this.signer.read(token);
    const sessionId: unknown = signed?.sid;
    if (!signed || typeof sessionId !== 'string' || !ID_PATTERN.test(sessionId)) return undefined;
    const claims = { sessionId, expiresAt: signed.exp * SECOND };
    // A copy, because a slice of a string keeps the whole Cookie header in memory.
    this.verified.set(Buffer.from(token).toString(), claims);
    return claims;
  }

  /** Forgets the expired tokens, and names the sessions of the rest. */
  prune(): Set<string> {
    const now = this.clock.now();
    const inUse = new Set<string>();
    for (const [token, { sessionId, expiresAt }] of [...this.verified.entries()]) {
      if (expiresAt > now) inUse.add(sessionId);
      else this.verified.delete(token);
    }
    return inUse;
  }
}
