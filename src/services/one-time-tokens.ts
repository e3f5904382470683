import type { Clock } from '../lib/clock';
import { digestOf, randomSecret } from '../lib/secrets';
import type { OneTimeToken, User } from '../models/records';
import type { Repositories } from '../repositories/store';

type Purpose = OneTimeToken['purpose'];

export interface ValidToken {
  user: User;
  details: OneTimeToken['details'];
}

/** Single-use tokens. The store holds only their digests, and a new password or email ends them. */
export class OneTimeTokens {
  constructor(
    private readonly store: Repositories,
    private readonly clock: Clock,
  ) {}

  async issue(
    purpose: Purpose,
    user: User,
    lifetime: number,
    {
      details = {},
      token = randomSecret(),
    }: { details?: OneTimeToken['details']; token?: string } = {},
  ): Promise<string> {
    await this.store.oneTimeTokens.insert({
      digest: digestOf(token),
      purpose,
      details,
      userId: user.id,
      email: user.email,
      securityStamp: user.securityStamp,
      expiresAt: this.clock.now() + lifetime,
    });
    return token;
  }

  /** Undefined unless it is still good. Looking does not spend it. */
  async find(purpose: Purpose, token: string): Promise<ValidToken | undefined> {
    const stored = await this.store.oneTimeTokens.find(digestOf(token));
    if (stored?.purpose !== purpose || stored.expiresAt <= this.clock.now()) return undefined;
    const [user] = await this.store.users.findByIds([stored.userId]);
    const isSame =
      user?.isActive &&
      user.email === stored.email &&
      user.securityStamp === stored.securityStamp &&
      (purpose !== 'new-email' || user.pendingEmail === stored.details.newEmail);
    return isSame ? { user, details: stored.details } : undefined;
  }

  revokeAll(purpose: Purpose, user: User): Promise<void> {
    return this.store.oneTimeTokens.deleteByUser(user.id, [purpose]);
  }

  /** Of several callers, exactly one gets true. */
  spend(token: string): Promise<boolean> {
    return this.store.oneTimeTokens.delete(digestOf(token));
  }
}
