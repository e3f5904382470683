import type { ServerResponse } from 'node:http';
import type { Cookies } from '../middleware/cookies';
import { CHALLENGE_COOKIE } from '../models/session-kinds';
import {
  CHALLENGE_LIFETIME,
  SecondFactorRequired,
  type SecondFactor,
} from '../services/sign-in/second-factor';

/** The cookie of a sign-in that waits for its second factor. */
export class ChallengeCookie {
  constructor(
    private readonly cookies: Cookies,
    private readonly secondFactor: SecondFactor,
  ) {}

  /** Sets it if this sign-in needs another request. Any earlier one ends. */
  async during<Result>(res: ServerResponse, signingIn: Promise<Result>): Promise<Result> {
    let challenge: string | undefined;
    try {
      return await signingIn;
    } catch (error) {
      if (error instanceof SecondFactorRequired) challenge = error.challenge;
      throw error;
    } finally {
      await this.end(res, challenge);
    }
  }

  /** Ends the sign-in that waits in this browser, so that the next person there cannot finish it. */
  async end(res: ServerResponse, replacement?: string): Promise<void> {
    const challenges = this.cookies.read(res.req, [CHALLENGE_COOKIE]);
    if (replacement) {
      this.cookies.set(res, {
        name: CHALLENGE_COOKIE,
        value: replacement,
        lifetime: CHALLENGE_LIFETIME,
      });
    } else if (challenges.length > 0) this.cookies.clear(res, [CHALLENGE_COOKIE]);
    await this.secondFactor.cancel(challenges);
  }
}
