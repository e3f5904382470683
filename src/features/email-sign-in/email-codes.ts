import { createHmac, randomInt } from 'node:crypto';
import { MINUTE } from '../../lib/clock';
import { deriveKey } from '../../lib/secrets';
import type { User } from '../../models/records';
import type { OneTimeTokens } from '../../services/one-time-tokens';

export const EMAIL_CODE_LIFETIME = 10 * MINUTE;

/**
 * A mail's link is made from its code, so one stored token serves both and either spends it.
 * It is made under a key of ours, so the stored digest does not give away six digits.
 */
export class EmailCodes {
  constructor(
    private readonly oneTimeTokens: OneTimeTokens,
    private readonly secrets: [string, ...string[]],
  ) {}

  /** Ends the earlier ones, which would each improve a guesser's odds. */
  async issue(user: User): Promise<{ code: string; token: string }> {
    const code = String(randomInt(1_000_000)).padStart(6, '0');
    const [token] = this.tokensFor(user.id, code);
    await this.oneTimeTokens.revokeAll('sign-in', user);
    return {
      code,
      token: await this.oneTimeTokens.issue('sign-in', user, EMAIL_CODE_LIFETIME, { token }),
    };
  }

  /** One for each secret, since another instance may be on another. The first is for a new code. */
  tokensFor(userId: string, code: string): string[] {
    const keys = this.secrets.map((secret) => deriveKey(secret, 'email codes'));
    // Up to format 3 the secret itself was the key. Such a code is looked up, and never made.
    return [...keys, ...this.secrets].map((key) =>
      createHmac('sha256', key)
        .update(`galleta email code\n${userId}\n${code}`)
        .digest('base64url'),
    );
  }
}
