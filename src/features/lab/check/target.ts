import { isLoopback, plainAddress } from '../../../lib/addresses';
import type { Language } from '../../../models/records';
import { parseClaims } from '../inspect/token.mjs';
import type { Fields } from './exchange';
import { CannotCheck } from './results';

const ROUTES = ['register', 'login', 'current', 'logout', 'users'] as const;

export type Paths = Partial<Record<(typeof ROUTES)[number], string>>;

export interface CheckOptions extends Paths {
  lang: Language;
  json?: boolean;
  fields?: string;
}

export interface Target {
  url: URL;
  /** All on loopback. No name is ever looked up, so no resolver can point elsewhere. */
  addresses: string[];
  paths: Paths;
  fields: Fields;
}

function pathOn(server: URL, given: string): string {
  const url = URL.parse(given, server.origin);
  if (url?.origin !== server.origin) throw new CannotCheck('badPath', given);
  return url.pathname + url.search;
}

function fieldsFrom(json: string): Fields {
  // cmd.exe passes single quotes on.
  const fields = parseClaims(json.replace(/^'(.*)'$/s, '$1'));
  if (!fields) throw new CannotCheck('badFields');
  // A fixed email could be somebody's account.
  const { email = '{unique}' } = fields;
  const isOwn = typeof email === 'string' && email.includes('{unique}');
  if (!isOwn || 'password' in fields) throw new CannotCheck('ownAccounts');
  return fields;
}

/** Refuses all that is not this machine, before any connection is made. */
export function targetOf(given: string, options: CheckOptions): Target {
  const text = given.trim();
  const url = URL.parse(text.includes('://') ? text : `http://${text}`);
  if (!url || !['http:', 'https:'].includes(url.protocol)) throw new CannotCheck('badUrl');
  if (!isLoopback(url.hostname)) throw new CannotCheck('notLoopback', url.hostname);
  const address = plainAddress(url.hostname);
  const paths: Paths = {};
  for (const route of ROUTES) {
    const path = options[route];
    if (path) paths[route] = pathOn(url, path);
  }
  const addresses = address ? [address] : ['127.0.0.1', '::1'];
  return { url, addresses, paths, fields: fieldsFrom(options.fields ?? '{}') };
}
