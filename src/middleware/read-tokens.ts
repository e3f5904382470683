import type { Request } from 'express';
import { ACCESS_COOKIES } from '../models/session-kinds';

/**
 * Every value sent under these names, in the order of the names. cookie-parser would keep only
 * the first of two cookies with one name, and that may be another application's.
 */
export function cookieValues(req: Request, names: string[]): string[] {
  const header = req.headers.cookie;
  if (!header) return [];
  const pairs = header.split(';').map((pair) => pair.trim());
  const values: string[] = [];
  for (const name of names) {
    for (const pair of pairs) {
      if (pair[name.length] !== '=' || !pair.startsWith(name)) continue;
      const value = pair.slice(name.length + 1);
      if (value) values.push(value.startsWith('"') ? value.slice(1, -1) : value);
    }
  }
  return values;
}

export function bearerToken(req: Request): string | undefined {
  const header = req.headers.authorization;
  return header && /^Bearer +(\S+)$/i.exec(header)?.[1];
}

export function accessTokens(req: Request): string[] {
  const bearer = bearerToken(req);
  const cookies = cookieValues(req, ACCESS_COOKIES);
  return bearer ? [bearer, ...cookies] : cookies;
}
