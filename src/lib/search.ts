import { foldCase } from './text';

/** What people type for the characters that are no plain letter with an accent. */
const TYPED_AS = {
  b: 'ƀɓ',
  d: 'đðɗ',
  g: 'ǥ',
  h: 'ħ',
  i: 'ıɨ',
  k: 'ĸƙ',
  l: 'łŀ',
  n: 'ŋ',
  o: 'ø',
  t: 'ŧ',
  ae: 'æ',
  ij: 'ĳ',
  oe: 'œ',
  ss: 'ß',
  th: 'þ',
  "'": '’‘ʼʻ`´′',
  '-': '‐‑‒–—',
};

const PLAIN = new Map(
  Object.entries(TYPED_AS).flatMap(([typed, forms]) => Array.from(forms, (form) => [form, typed])),
);

/** The marks and unseen characters that a search passes over, as the inside of a character class. */
export const PASSED_OVER = '\u0300-\u036f\u00ad\u200b-\u200f\u2060\ufeff';

const SKIPPED = new RegExp(`[${PASSED_OVER}]`, 'g');

/** Text as it is compared in a search: without case, accents, strokes or curly apostrophes. */
export const foldForSearch = (text: string): string =>
  foldCase(text)
    .normalize('NFD')
    .replace(SKIPPED, '')
    .replace(/[^\w ]/g, (character) => PLAIN.get(character) ?? character)
    .normalize('NFC');
