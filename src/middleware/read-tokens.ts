import type { IncomingHttpHeaders } from 'node:http';

/** As much of a request as it takes to tell who sent it. It need not be Express's. */
export interface RequestHead {
  method?: string;
  url?: string;
  headers: IncomingHttpHeaders;
  /** The query, as parsed by engine.io, which carries socket.io. */
  _query?: Partial<Record<string, string>>;
}

/**
 * Every value sent under these names, in the order of the names. cookie-parser would keep only
 * the first of two cookies with one name, and that may be another application's.
 */
export function cookieValues(req: RequestHead, names: string[]): string[] {
  const header = req.headers.cookie;
  if (!header) return [];
  // A split and a trim of the whole header would cost a guard more than finding its session.
  const values: string[] = [];
  for (const name of names) {
    for (let start = 0, end; start < header.length; start = end + 1) {
      end = header.indexOf(';', start);
      if (end < 0) end = header.length;
      while (header[start] === ' ' || header[start] === '\t') start++;
      if (header[start + name.length] !== '=' || !header.startsWith(name, start)) continue;
      const value = header.slice(start + name.length + 1, end).trimEnd();
      if (value) values.push(value.startsWith('"') ? value.slice(1, -1) : value);
    }
  }
  return values;
}

export function bearerToken(req: RequestHead): string | undefined {
  const header = req.headers.authorization;
  return header && /^Bearer +(\S+)$/i.exec(header)?.[1];
}

export const expectedUserOf = (req: RequestHead): string | undefined =>
  req.headers['x-expected-user']?.toString();
