import type { SigningKeys } from '../../config/signing-keys';
import { toUserDto } from '../../dto/user-dto';
import { SECOND, toSeconds } from '../../lib/clock';
import { ID_PATTERN } from '../../lib/ids';
import type { Profile, Session } from '../../models/records';
import type { AccessClaims } from './claims';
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

  constructor(secrets: [string, ...string[]], signingKeys: SigningKeys) {
    this.signer = new TokenSigner(secrets, [ACCESS, ENROLMENT], signingKeys);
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
    // RFC 8693's way to name who acts.
    const act = session.actor && { act: { sub: session.actor.id } };
    const value = this.signer.sign(
      { ...toUserDto(user), ...extra, ...act, sid: session.id, iat, exp },
      mustEnrol ? ENROLMENT : ACCESS,
      user.id,
    );
    return { value, lifetime: (exp - iat) * SECOND };
  }

  /** Undefined unless the token is ours. It may have expired. */
  read(token: string): AccessClaims | undefined {
    const signed = this.signer.read(token);
    const sessionId: unknown = signed?.sid;
    const userId: unknown = signed?._id;
    if (!signed || typeof sessionId !== 'string' || typeof userId !== 'string') return undefined;
    if (!ID_PATTERN.test(sessionId)) return undefined;
    return { sessionId, userId, expiresAt: signed.exp * SECOND };
  }
}
