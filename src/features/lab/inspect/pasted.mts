import { decodePart, decodeToken, Unreadable, type Token } from './token.mjs';

export const MAX_INPUT = 100_000;
const MAX_TOKENS = 10;

export interface Pasted extends Token {
  cookieName?: string;
  /** Only where the line tells them, as Set-Cookie and curl's jar do. A jar has no SameSite. */
  flags?: { httpOnly: boolean; secure: boolean; sameSite?: boolean };
}

/** The base64url of `{"` and of `{ ` starts so. Signing a cookie adds a fourth part, left out here. */
const CANDIDATE = /(?<![\w-])e[wy][\w-]+=*\.[\w-]*=*(?:\.[\w-]*)?/g;
const ATTRIBUTE = /;\s*(path|domain|expires|max-age|samesite|httponly|secure)\s*(=|;|$)/i;

const dotsIn = (text: string): number => text.split('.').length - 1;

/** Puts a token back together that a terminal or a mail broke over several lines. */
function unwrapped(input: string): string[] {
  const lines: string[] = [];
  let open = '';
  for (const line of input.split(/\r\n|[\r\n]/).map((each) => each.trim())) {
    const rest = /^[\w.-]+(?=$|[;"'])/.exec(line)?.[0];
    const goesOn = rest && /^e[wy]/.test(open) && dotsIn(open) + dotsIn(rest) <= 2;
    lines.push(goesOn ? `${lines.pop() ?? ''}${line}` : line);
    open = goesOn && rest === line ? open + line : (line.split(/[^\w.-]/).pop() ?? '');
  }
  return lines;
}

function cookieAround(line: string, start: number, end: number): Partial<Pasted> {
  const columns = line.split('\t');
  if (columns.length === 7 && /^(TRUE|FALSE)$/.test(columns[3] ?? '')) {
    const flags = { httpOnly: line.startsWith('#HttpOnly_'), secure: columns[3] === 'TRUE' };
    return { cookieName: columns[5], flags };
  }
  const before = line.slice(Math.max(0, start - 200), start);
  const cookieName = /(?:^|[\s;:'"])([\w.-]+)=[^=;]*$/.exec(before)?.[1];
  // A pasted string or list ends at its quote.
  const [after = ''] = line
    .slice(end)
    .replace(/^[^;]*/, '')
    .split(/["']/);
  if (!cookieName || !(/set-cookie/i.test(before) || ATTRIBUTE.test(after))) return { cookieName };
  const has = (name: string): boolean => new RegExp(`;\\s*${name}\\s*(=|;|,|$)`, 'i').test(after);
  return {
    cookieName,
    flags: { httpOnly: has('httponly'), secure: has('secure'), sameSite: has('samesite') },
  };
}

/** The tokens in whatever was copied: a bare one, a header, a cookie line, a jar or a JSON reply. */
export function findTokens(input: string): [Pasted, ...Pasted[]] {
  if (input.length > MAX_INPUT) throw new Unreadable('tooLong');
  const plain = input
    .replace(/[\u200b-\u200f\u2060\ufeff]/g, '')
    .replace(/%([2-7][\da-f])/gi, (_escape, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  const found = new Map<string, Pasted>();
  for (const line of unwrapped(plain)) {
    for (const { 0: text, index } of line.matchAll(CANDIDATE)) {
      if (found.size === MAX_TOKENS) throw new Unreadable('tooLong');
      if (!decodePart(text, 0)) continue;
      const cookie = cookieAround(line, index, index + text.length);
      const [token, earlier] = [{ ...decodeToken(text), ...cookie }, found.get(text)];
      found.set(text, earlier?.flags ? earlier : token);
    }
  }
  const [first, ...more] = found.values();
  if (!first) throw new Unreadable('noToken');
  return [first, ...more];
}
