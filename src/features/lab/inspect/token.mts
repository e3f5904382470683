// Reading and editing a JWT takes no secret and no library. That is the lab's first lesson.
// This folder uses nothing of a page or of Node, since the workbench and `galleta inspect` share it.
export type Claims = Record<string, unknown>;

export interface Token {
  text: string;
  header: Claims;
  payload: Claims;
  /** The header and payload as they were signed. */
  signed: string;
  signature: string;
}

/** Why some input cannot be used. `reason` names a text. */
export class Unreadable extends Error {
  constructor(
    readonly reason:
      | 'tooLong'
      | 'noToken'
      | 'fileName'
      | 'broken'
      | 'encrypted'
      | 'notJson'
      | 'badKey'
      | 'wrongKey'
      | 'algorithm'
      | 'insecurePage',
  ) {
    super(reason);
  }
}

const encoder = new TextEncoder();

export const bytesOf = (text: string): Uint8Array<ArrayBuffer> => encoder.encode(text);

export const fromBase64 = (text: string): Uint8Array<ArrayBuffer> =>
  Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (character) =>
    character.charCodeAt(0),
  );

export const toBase64Url = (bytes: Uint8Array): string =>
  btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replaceAll('=', '');

export const encodePart = (claims: Claims): string => toBase64Url(bytesOf(JSON.stringify(claims)));

/** In seconds this is the year 5138, and in milliseconds 1973. */
export const MILLISECONDS_FROM = 1e11;

const MAX_DEPTH = 50;

const isShallow = (value: unknown, depth: number): boolean =>
  typeof value !== 'object' ||
  value === null ||
  (depth < MAX_DEPTH && Object.values(value).every((inner) => isShallow(inner, depth + 1)));

/** Undefined unless the text is a JSON object. */
export function parseClaims(json: string): Claims | undefined {
  try {
    const value: unknown = JSON.parse(json);
    const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
    return isObject && isShallow(value, 0) ? (value as Claims) : undefined;
  } catch {
    return undefined;
  }
}

export function decodePart(token: string, index: 0 | 1): Claims | undefined {
  try {
    return parseClaims(new TextDecoder().decode(fromBase64(token.split('.')[index] ?? '')));
  } catch {
    return undefined;
  }
}

export function decodeToken(text: string): Token {
  const [header, payload] = [decodePart(text, 0), decodePart(text, 1)];
  if (header?.enc !== undefined) throw new Unreadable('encrypted');
  const [first, second, signature] = text.split('.');
  if (!header || !payload || signature === undefined) throw new Unreadable('broken');
  return { text, header, payload, signed: [first, second].join('.'), signature };
}

/** The same header and signature around an edited payload. */
export function withRole(text: string, role: string): string {
  const { payload, signature } = decodeToken(text);
  return [text.split('.')[0], encodePart({ ...payload, role }), signature].join('.');
}
