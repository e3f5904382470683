import type { IncomingMessage, ServerResponse } from 'node:http';
import type { RefreshTokenInBody } from '../dto/input';
import type { CookieJar } from '../middleware/cookie-jar';
import { bearerToken } from '../middleware/read-tokens';
import type { Language, SessionKind } from '../models/records';
import {
  ACCESS_COOKIES,
  CHALLENGE_COOKIE,
  KINDS,
  REFRESH_COOKIE,
  RETURN_COOKIE,
} from '../models/session-kinds';
import type { Client } from '../services/audit/audit-log';
import type { Refresher } from '../services/sessions/refresher';
import type { Grant, Sessions } from '../services/sessions/sessions';
import { Paused, type Proof } from '../services/sign-in/proof';
import type { SecondFactor } from '../services/sign-in/second-factor';
import type { SignIn } from '../services/sign-in/sign-in';
import type { Call } from './call';

export const ALL_COOKIES = [...ACCESS_COOKIES, REFRESH_COOKIE, RETURN_COOKIE];

/** Lets in whoever the proof names, and answers as one of the sign-in routes does. */
export type Enter = (call: Call, proof: Proof) => Promise<void>;

/** A call to one of our routes, or a request that the host application hands over. */
interface Exchange {
  req: IncomingMessage;
  res: ServerResponse;
  client: Client;
  language?: Language;
}

interface Uses {
  jar: CookieJar;
  signIn: SignIn;
  secondFactor: SecondFactor;
  refresher: Refresher;
  sessions: Sessions;
}

/** Carries sessions in and out of cookies, in the same way for every kind of sign-in. */
export class SessionCookies {
  constructor(private readonly uses: Uses) {}

  async signIn(
    { req, res, client, language }: Exchange,
    proof: Proof,
    kind: SessionKind,
  ): Promise<Grant> {
    const { jar, signIn } = this.uses;
    const grant = await this.pausing(
      res,
      signIn.admit(proof, { kind, client, language, replacing: jar.read(req, ALL_COOKIES) }),
    );
    this.forget({ req, res }, jar.setGrant(res, grant));
    return grant;
  }

  /** A sign-in that needs another request leaves a cookie to go on with. Any earlier one goes. */
  async pausing<Result>(res: ServerResponse, signingIn: Promise<Result>): Promise<Result> {
    let challenge: Paused['cookie'] | undefined;
    try {
      return await signingIn;
    } catch (error) {
      if (error instanceof Paused) challenge = error.cookie;
      throw error;
    } finally {
      await this.endChallenge(res, challenge);
    }
  }

  /** Ends the sign-in that waits in this browser, so that the next person there cannot finish it. */
  async endChallenge(res: ServerResponse, replacement?: Paused['cookie']): Promise<void> {
    const { jar, secondFactor } = this.uses;
    const challenges = jar.read(res.req, [CHALLENGE_COOKIE]);
    if (replacement) jar.set(res, replacement);
    else if (challenges.length > 0) jar.clear(res, [CHALLENGE_COOKIE]);
    await secondFactor.cancel(challenges);
  }

  async refresh({ req, res, input, client }: Call<RefreshTokenInBody>): Promise<Grant> {
    const { jar, refresher } = this.uses;
    const grant = await refresher.refresh(
      [input.refreshToken ?? '', ...jar.read(req, [REFRESH_COOKIE])],
      client,
    );
    jar.setGrant(res, grant);
    return grant;
  }

  /** Clears the route's own cookies first, then any others of ours. Tells if a session ended. */
  async signOut(
    { req, res, input, client }: Call<RefreshTokenInBody>,
    ownNames: string[],
  ): Promise<boolean> {
    const { jar, sessions } = this.uses;
    const tokens = [bearerToken(req) ?? [], input.refreshToken ?? [], jar.read(req, ALL_COOKIES)];
    const ended = await sessions.logOut(tokens.flat(), client);
    const ours = this.namesOfOurs(req);
    // No other application has a coderCookie; under the other names, a stranger's value stays.
    const mayClear = (name: string): boolean =>
      name === KINDS.web.cookie || ours.includes(name) || jar.read(req, [name]).length === 0;
    jar.clear(res, [...new Set([...ownNames.filter(mayClear), ...ours])]);
    await this.endChallenge(res);
    return ended;
  }

  /** Clears the cookies of ours that came with the request, but for those that were just replaced. */
  forget({ req, res }: Pick<Exchange, 'req' | 'res'>, replaced: string[] = []): void {
    this.uses.jar.clear(
      res,
      this.namesOfOurs(req).filter((name) => !replaced.includes(name)),
    );
  }

  private namesOfOurs(req: IncomingMessage): string[] {
    const { jar, sessions } = this.uses;
    return ALL_COOKIES.filter((name) =>
      jar.read(req, [name]).some((token) => sessions.isOurs(token)),
    );
  }
}
