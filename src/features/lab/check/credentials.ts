import { decodePart, encodePart, parseClaims } from '../inspect/token.mjs';
import type { Credentials, Exchange, Request } from './exchange';
import { fieldsIn } from './replies';

const JWT = /(?<![\w-])e[wy][\w-]{8,}\.e[wy][\w-]+\.[\w-]*/g;
const MAX_OF_A_KIND = 3;

export interface SetCookie {
  line: string;
  name: string;
  value: string;
  /** By their names in lower case. */
  attributes: Map<string, string>;
}

function splitPair(pair: string): [string, string] {
  const [name = '', ...value] = pair.split('=');
  return [name.trim(), value.join('=').trim()];
}

export const cookiesOf = ({ setCookies }: Exchange): SetCookie[] =>
  setCookies.map((line) => {
    const [[name, value] = ['', ''], ...rest] = line.split(';').map(splitPair);
    const attributes = new Map(rest.map(([key, text]) => [key.toLowerCase(), text]));
    return { line, name, value, attributes };
  });

/** Express escapes the `s:` of a signed cookie, and all of a JSON one. */
export const unescaped = (value: string): string =>
  value.replace(/%([2-7][\da-f])/gi, (_escape, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );

export const jwtsIn = (text: string): string[] =>
  (unescaped(text).match(JWT) ?? []).filter((token) => decodePart(token, 0));

/** Those in the body, a header or a redirect, with refresh tokens last. */
export function bearersOf({ json, text, location = '', authorization = '' }: Exchange): string[] {
  const named = fieldsIn(json).flatMap(([name, value]) =>
    /^((access|auth)_?)?token$|^jwt$/i.test(name) && typeof value === 'string'
      ? (/^(?:Bearer )?([!-~]{16,})$/.exec(value)?.[1] ?? [])
      : [],
  );
  const all = new Set([...named, ...jwtsIn(`${authorization} ${location} ${text}`)]);
  return [...all].slice(0, MAX_OF_A_KIND);
}

export const jarOf = (reply: Exchange): Record<string, string> =>
  Object.fromEntries(
    cookiesOf(reply).flatMap(({ name, value }) => (value ? [[name, value] as const] : [])),
  );

/** What might open the session, each thing alone, so that a forged one is not covered by another. */
export function candidatesOf(login: Exchange): Credentials[] {
  const jar = Object.entries(jarOf(login));
  const alone = (withJwt: boolean): Credentials[] =>
    jar
      .filter(([, value]) => jwtsIn(value).length > 0 === withJwt)
      .slice(0, MAX_OF_A_KIND)
      .map(([name, value]) => ({ cookies: { [name]: value } }));
  return [
    ...alone(true),
    ...bearersOf(login).map((bearer) => ({ bearer })),
    ...alone(false),
    ...(jar.length > 1 ? [{ cookies: jarOf(login) }] : []),
  ];
}

export const tokenOf = ({ cookies = {}, bearer = '' }: Credentials): string | undefined =>
  jwtsIn([bearer, ...Object.values(cookies)].join(' '))[0];

/** They still name our own account: what matters is whether the server notices the change. */
export function forgeriesOf(key: Credentials): Pick<Request, keyof Credentials | 'forgery'>[] {
  const edited = (edit: (value: string) => string): Credentials => ({
    bearer: key.bearer && edit(key.bearer),
    cookies: Object.fromEntries(
      Object.entries(key.cookies ?? {}).map(([name, value]) => [name, edit(value)]),
    ),
  });
  const token = tokenOf(key);
  if (token) {
    const [header, payload, signature] = token.split('.');
    const changed = [header, encodePart({ ...decodePart(token, 1), forged: true }), signature];
    const unsigned = [encodePart({ alg: 'none', typ: 'JWT' }), payload, ''];
    return [
      { forgery: 'changed', ...edited((value) => value.replace(token, changed.join('.'))) },
      { forgery: 'unsigned', ...edited((value) => value.replace(token, unsigned.join('.'))) },
    ];
  }
  // A cookie that is plain JSON has no signature at all.
  const [value = '', ...others] = Object.values(key.cookies ?? {}).map(unescaped);
  if (others.length > 0 || !parseClaims(value.replace(/^j:/, ''))) return [];
  const changed = encodeURIComponent(value.replace('{', '{"forged":true,'));
  return [{ forgery: 'changed', ...edited(() => changed) }];
}
