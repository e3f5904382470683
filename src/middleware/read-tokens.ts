import type { IncomingHttpHeaders } from 'node:http';
import cookieParser from 'cookie-parser';

/** As much of a request as it takes to tell who sent it. It need not be Express's. */
export interface RequestHead {
  method?: string;
  url?: string;
  headers: IncomingHttpHeaders;
  /** The query, as parsed by engine.io, which carries socket.io. */
  _query?: Partial<Record<string, string>>;
}

interface CookieRequest {
  headers: { cookie: string };
  cookies?: Record<string, unknown>;
}

// It reads nothing else of a request, and never the response.
const parser = cookieParser() as unknown as (
  req: CookieRequest,
  res: null,
  next: () => void,
) => void;

/** cookie-parser skips a request that it has seen, so the host's own is left for the host's parser. */
function parseCookies(cookie: string): Record<string, unknown> {
  const request: CookieRequest = { headers: { cookie } };
  parser(request, null, () => undefined);
  return request.cookies ?? {};
}

/** Every value sent under these names, in the order of the names. */
export function cookieValues({ headers: { cookie } }: RequestHead, names: string[]): string[] {
  if (!cookie) return [];
  const parsed = parseCookies(cookie);
  const values: string[] = [];
  for (const name of names) {
    if (parsed[name] === undefined) continue;
    // Of two cookies with one name it keeps the first, which may be another application's.
    const mayRepeat = cookie.includes(name, cookie.indexOf(name) + 1);
    for (const { [name]: value } of mayRepeat ? cookie.split(';').map(parseCookies) : [parsed]) {
      // It reads a value that starts with j: as JSON.
      if (value) values.push(typeof value === 'string' ? value : JSON.stringify(value));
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
