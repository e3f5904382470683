import { domainToASCII, domainToUnicode } from 'node:url';

/** Length as a person counts it: an emoji is one character, not two UTF-16 units. */
export const lengthOf = (text: string): number => Array.from(text.normalize('NFC')).length;

const INVISIBLE = /[\s\u200b\u200e\u200f\u202a-\u202e\u2060]/;

/** Undoes what copying and pasting leaves: no-break spaces, and blanks or marks at the ends. */
export function tidy(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && INVISIBLE.test(text.charAt(start))) start++;
  while (end > start && INVISIBLE.test(text.charAt(end - 1))) end--;
  return text.slice(start, end).replaceAll('\u00a0', ' ').normalize('NFC');
}

// Greek has two lower-case forms of sigma.
const foldCase = (text: string): string => tidy(text).toLowerCase().replaceAll('ς', 'σ');

/** Text without case or accents, for searching. */
export const foldForSearch = (text: string): string =>
  foldCase(text)
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC');

/** A field that names an account at sign-in. */
export const LOGIN_FIELDS = ['email', 'username'] as const;
export type LoginField = (typeof LOGIN_FIELDS)[number];

/** The ways to write one login. Some browsers send an international domain as punycode. */
export function spellingsOf(field: LoginField, value: string): [string, ...string[]] {
  const folded = foldCase(value);
  const at = folded.lastIndexOf('@') + 1;
  const domain = tidy(value).split('@').pop() ?? '';
  const isInternational = field === 'email' && at > 0 && /xn--|[^ -~]/i.test(domain);
  const ascii = isInternational ? domainToASCII(domain) : '';
  if (!ascii) return [folded];
  return [folded.slice(0, at) + ascii, folded.slice(0, at) + domainToUnicode(ascii)];
}

/** Two logins name the same account exactly when their keys are equal. */
export const keyOf = (field: LoginField, value: string): string => spellingsOf(field, value)[0];

const LOCAL_PART = /^[\p{L}\p{M}\p{N}!#$%&'*+/=?^_`{|}~-]+$/u;
const DOMAIN_LABEL = /^[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?$/;

export function isEmail(text: string): boolean {
  const [local = '', domain = '', ...rest] = text.split('@');
  const ascii = domainToASCII(domain);
  const labels = ascii.split('.');
  return (
    rest.length === 0 &&
    local.split('.').every((part) => LOCAL_PART.test(part)) &&
    labels.length > 1 &&
    labels.every((label) => DOMAIN_LABEL.test(label)) &&
    [ascii, domainToUnicode(ascii)].map(foldCase).includes(foldCase(domain))
  );
}

/** Without the spaces, dashes, capitals and wide digits that typing and pasting bring. */
export const plainCode = (typed: string): string =>
  typed
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
