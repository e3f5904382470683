import type { IncomingHttpHeaders } from 'node:http';

/** As much of a request as it takes to tell who sent it. It need not be Express's. */
export interface RequestHead {
  method?: string;
  url?: string;
  headers: IncomingHttpHeaders;
}

/**
 * Every value sent under these names, in the order of the names. cookie-parser would keep only
 * the first of two cookies with one name, and that may be another application's.
 */
export function cookieValues(req: RequestHead, names: string[]): string[] {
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

export function bearerToken(req: RequestHead): string | undefined {
  const header = req.headers.authorization;
  return header && /^Bearer +(\S+)$/i.exec(header)?.[1];
}
