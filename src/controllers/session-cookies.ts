import type { CookieOptions, Request } from 'express';
import type { CookieConfig } from '../config/web';
import type { RefreshTokenInBody } from '../dto/input';
import { bearerToken, cookieValues } from '../middleware/read-tokens';
import type { SessionKind, User } from '../models/records';
import { ACCESS_COOKIES, KINDS, REFRESH_COOKIE } from '../models/session-kinds';
import type { Refresher } from '../services/sessions/refresher';
import type { Grant, Sessions } from '../services/sessions/sessions';
import type { SignIn } from '../services/sign-in/sign-in';
import type { Call } from './call';

const ALL_COOKIES = [...ACCESS_COOKIES, REFRESH_COOKIE];

export function cookieOptions({ pathFor, ...config }: CookieConfig, req: Request): CookieOptions {
  // Browsers that block third-party cookies still accept partitioned ones.
  return {
    ...config,
    path: pathFor(req.baseUrl),
    httpOnly: true,
    partitioned: config.sameSite === 'none',
  };
}

interface Uses {
  signIn: SignIn;
  refresher: Refresher;
  sessions: Sessions;
  config: CookieConfig;
}

/** Carries sessions in and out of cookies, in the same way for every kind of sign-in. */
export class SessionCookies {
  constructor(private readonly uses: Uses) {}

  async signIn(call: Call, user: User, kind: SessionKind): Promise<Grant> {
    const earlier = cookieValues(call.req, ALL_COOKIES);
    const grant = await this.uses.signIn.admit(user, {
      kind,
      client: call.client,
      replacing: earlier,
    });
    const replaced = this.set(call, grant);
    this.clear(
      call,
      this.namesOfOurs(call.req).filter((name) => !replaced.includes(name)),
    );
    return grant;
  }

  async refresh(call: Call<RefreshTokenInBody>): Promise<Grant> {
    const tokens = [call.input.refreshToken ?? '', ...cookieValues(call.req, [REFRESH_COOKIE])];
    const grant = await this.uses.refresher.refresh(tokens, call.client);
    this.set(call, grant);
    return grant;
  }

  /** Clears the route's own cookies first, then any others of ours. Tells if a session ended. */
  async signOut(call: Call<RefreshTokenInBody>, ownNames: string[]): Promise<boolean> {
    const { req, input, client } = call;
    const tokens = [
      bearerToken(req) ?? [],
      input.refreshToken ?? [],
      cookieValues(req, ALL_COOKIES),
    ];
    const ended = await this.uses.sessions.logOut(tokens.flat(), client);
    const ours = this.namesOfOurs(req);
    // No other application has a coderCookie; under the other names, a stranger's value stays.
    const mayClear = (name: string): boolean =>
      name === KINDS.web.cookie || ours.includes(name) || cookieValues(req, [name]).length === 0;
    this.clear(call, [...new Set([...ownNames.filter(mayClear), ...ours])]);
    return ended;
  }

  /** For when the session has ended some other way. */
  forget(call: Call): void {
    this.clear(call, this.namesOfOurs(call.req));
  }

  private set({ req, res }: Call, { session, access, refresh }: Grant): string[] {
    const { cookie } = KINDS[session.kind];
    const options = cookieOptions(this.uses.config, req);
    res.cookie(cookie, access.value, { ...options, maxAge: access.lifetime });
    if (!refresh) return [cookie];
    res.cookie(REFRESH_COOKIE, refresh.value, { ...options, maxAge: refresh.lifetime });
    return [cookie, REFRESH_COOKIE];
  }

  private clear({ req, res }: Call, names: string[]): void {
    const options = cookieOptions(this.uses.config, req);
    for (const name of names) res.clearCookie(name, options);
  }

  private namesOfOurs(req: Request): string[] {
    const isOurs = (token: string): boolean => this.uses.sessions.isOurs(token);
    return ALL_COOKIES.filter((name) => cookieValues(req, [name]).some(isOurs));
  }
}
