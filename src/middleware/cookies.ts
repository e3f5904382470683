import { serialize } from 'cookie';
import type { ServerResponse } from 'node:http';
import type { CookieConfig } from '../config/cookies';
import type { WebConfig } from '../config/web';
import { propertyOf } from '../errors';
import { toSeconds } from '../lib/clock';
import { ACCESS_COOKIES, KINDS, REFRESH_COOKIE } from '../models/session-kinds';
import { isApiKey } from '../services/sessions/api-key-tokens';
import type { IssuedSession } from '../services/sessions/session-tokens';
import { bearerToken, cookieValues, type RequestHead } from './read-tokens';

interface Cookie {
  name: string;
  value: string;
  /** In milliseconds. */
  lifetime: number;
}

/** Reads and writes our cookies. Not through `res.cookie`, which in Express 4.18 drops Partitioned. */
export class Cookies {
  /** Access tokens that were issued during a request, which its own headers cannot have. */
  private readonly renewed = new WeakMap<RequestHead, string>();

  private readonly config: CookieConfig;
  private readonly accessNames: string[];

  constructor(private readonly web: WebConfig) {
    this.config = web.cookies;
    this.accessNames = ACCESS_COOKIES.map(web.cookies.nameOf);
  }

  /** Browsers send `Origin` with every POST, so no page script ever gets to read a token. */
  forBody(req: RequestHead, token: string): string | undefined {
    return this.web.allowsTokenInBody && req.headers.origin === undefined ? token : undefined;
  }

  /** The Cookie header that a browser would send for these tokens. */
  headerFor(issued: IssuedSession): string {
    return this.cookiesOf(issued)
      .map(({ name, value }) => `${this.nameOf(name)}=${value}`)
      .join('; ');
  }

  nameOf(name: string): string {
    return this.config.nameOf(name);
  }

  read(req: RequestHead, names: string[]): string[] {
    return cookieValues(req, names.map(this.config.nameOf));
  }

  /** The header first, then the cookies. */
  accessTokens(req: RequestHead): string[] {
    const first = bearerToken(req);
    const last = this.renewed.get(req);
    // An API key counts only in the header.
    const tokens = cookieValues(req, this.accessNames).filter((token) => !isApiKey(token));
    if (first) tokens.unshift(first);
    if (last) tokens.push(last);
    return tokens;
  }

  private cookiesOf({ session, access, refresh }: IssuedSession): Cookie[] {
    const cookie = { name: KINDS[session.kind].cookie, ...access };
    return refresh ? [cookie, { name: REFRESH_COOKIE, ...refresh }] : [cookie];
  }

  /** Gives the names that it set. */
  setTokens(res: ServerResponse, issued: IssuedSession): string[] {
    const cookies = this.cookiesOf(issued);
    for (const cookie of cookies) this.set(res, cookie);
    this.renewed.set(res.req, issued.access.value);
    return cookies.map(({ name }) => name);
  }

  set(
    res: ServerResponse,
    { name, value, lifetime }: Cookie,
    more: { httpOnly?: false; sameSite?: 'lax'; partitioned?: false } = {},
  ): void {
    const { pathFor, sameSite, secure, domain, nameOf } = this.config;
    const mountPath = propertyOf(res.req, 'baseUrl');
    const line = serialize(nameOf(name), value, {
      sameSite,
      secure,
      domain,
      path: pathFor(typeof mountPath === 'string' ? mountPath : ''),
      httpOnly: true,
      // Browsers that block third-party cookies still accept partitioned ones.
      partitioned: sameSite === 'none',
      maxAge: value ? toSeconds(lifetime) : undefined,
      expires: new Date(value ? Date.now() + lifetime : 1),
      ...more,
    });
    res.appendHeader('Set-Cookie', line);
  }

  clear(res: ServerResponse, names: string[]): void {
    for (const name of names) this.set(res, { name, value: '', lifetime: 0 });
  }
}
