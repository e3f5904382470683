import { hashesInText } from './content.mjs';
import { cookiesInLines } from './cookie-lines.mjs';
import { cookiesInObjects, cookiesInRows } from './cookie-tables.mjs';
import type { Cookie, Flags } from './cookie.mjs';
import { scan, type Sighting } from './scan.mjs';
import { Unreadable, type Token } from './token.mjs';

export const MAX_INPUT = 100_000;
const MAX_TOKENS = 10;

export interface Surroundings {
  cookieName?: string;
  flags?: Flags;
  /** Where the reply or a cookie has a password hash outside any token. */
  hashesBeside?: string[];
}

export interface Pasted extends Token, Surroundings {
  /** Its signature is known to have been made for another header or payload. */
  isEdited?: boolean;
}

/** Something that is not a readable token, and worth a word. `kind` names a text. */
export interface Other extends Surroundings {
  kind: 'encrypted' | 'broken' | 'session' | 'cookie' | 'reply';
}

const SESSION_NAME = /(^|[._-])sid$|sess(ion)?[._-]?id$/i;
const FILE_NAME =
  /^(?=.{1,260}$)[^\n=;{]*\.(txt|json|jwt|jar|log|har|http|token|cookies?)["']?$|^\.{0,2}[\\/]\S+$/i;
/** With the escape character before it, it colours a terminal's text. */
const COLOUR = /\p{Cc}\[[\d;]*m/gu;

const unescaped = (text: string): string =>
  text.replace(/%([2-7][\da-f])/gi, (_escape, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );

const cleaned = (input: string): string =>
  input
    .replace(/[\u00ad\u200b-\u200f\u2060\ufeff]/g, '')
    .replace(COLOUR, '')
    .replace(/\r\n?/g, '\n')
    .replace(/[“”]/g, '"')
    .replace(/[‘’]/g, "'")
    .replace(/%(2[de]|5f|3d)/gi, unescaped);

const surroundingsOf = (cookie?: Cookie): Surroundings => ({
  cookieName: cookie?.name,
  flags: cookie?.flags,
});

function distinct(sightings: Sighting[]): Sighting[] {
  const each = [...new Map(sightings.map((sighting) => [sighting.text, sighting])).values()];
  if (each.length > MAX_TOKENS) throw new Unreadable('tooLong');
  return each;
}

function otherCookies(cookies: Cookie[]): Other[] {
  return cookies.flatMap((cookie): Other[] => {
    const { name = '', value, flags } = cookie;
    const isSession = SESSION_NAME.test(name) || (/^s(:|%3A)/i.test(value) && /sess/i.test(name));
    if (!value || !(isSession || flags)) return [];
    return [{ kind: isSession ? 'session' : 'cookie', ...surroundingsOf(cookie) }];
  });
}

/** All that is in whatever was copied: a bare token, a header, a cookie line, a table or a reply. */
export function readPasted(input: string): { tokens: Pasted[]; others: Other[] } {
  if (input.length > MAX_INPUT) throw new Unreadable('tooLong');
  const { sightings, mended } = scan(cleaned(input));
  const cookies = [cookiesInRows, cookiesInLines, cookiesInObjects].flatMap((read) => read(mended));
  const hashesBeside = hashesInText(unescaped(mended));
  const [tokens, others, found]: [Pasted[], Other[], Sighting[]] = [[], [], distinct(sightings)];
  for (const { text, token } of found) {
    const holders = cookies.filter(({ value }) => value.includes(text));
    const flagged = new Map(holders.filter(({ flags }) => flags).map((each) => [each.name, each]));
    // One token in two cookies has two sets of flags.
    for (const cookie of flagged.size > 0 ? flagged.values() : [holders[0]]) {
      if (typeof token === 'string') others.push({ kind: token, ...surroundingsOf(cookie) });
      else {
        const original = tokens.find(({ signature }) => signature === token.signature);
        const isEdited = original && original.signed !== token.signed;
        tokens.push({ ...token, ...surroundingsOf(cookie), hashesBeside, isEdited });
      }
    }
  }
  if (tokens.length > MAX_TOKENS) throw new Unreadable('tooLong');
  others.push(
    ...otherCookies(cookies.filter(({ value }) => !found.some(({ text }) => value.includes(text)))),
  );
  if (tokens.length === 0 && hashesBeside.length > 0) others.push({ kind: 'reply', hashesBeside });
  return { tokens, others };
}

export function whyNoToken(input: string, others: Other[]): Unreadable {
  for (const { kind } of others) {
    if (kind === 'encrypted' || kind === 'broken') return new Unreadable(kind);
  }
  return new Unreadable(FILE_NAME.test(input.trim()) ? 'fileName' : 'noToken');
}

/** The readable tokens alone. Throws if there is none. */
export function findTokens(input: string): [Pasted, ...Pasted[]] {
  const {
    tokens: [first, ...more],
    others,
  } = readPasted(input);
  if (!first) throw whyNoToken(input, others);
  return [first, ...more];
}
