import { foldForSearch } from '../../lib/text';

const SEARCHED_FIELDS = ['first_name', 'last_name', 'email', 'username'];

const codePoints = (from: number, to: number): string[] =>
  Array.from({ length: to - from + 1 }, (_, index) => String.fromCodePoint(from + index));

// Latin, Greek and Cyrillic: the scripts whose accents `foldForSearch` drops.
const LETTERS = [...codePoints(0xc0, 0x4ff), ...codePoints(0x1e00, 0x1fff)];
const FOLDED_LETTERS = LETTERS.map(foldForSearch);

/** A regular expression has no notion of accents, so each letter becomes the set of its forms. */
function patternFor(character: string): string {
  // MongoDB refuses a pattern that holds a NUL itself.
  if (character === '\0') return '\\x00';
  if (!/\p{L}/u.test(character)) return character.replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
  const forms = LETTERS.filter((_letter, index) => FOLDED_LETTERS[index] === character);
  return `[${character}${forms.join('')}]`;
}

export function wordFilter(word: string): Record<string, unknown> {
  const $regex = Array.from(foldForSearch(word), patternFor).join('');
  return { $or: SEARCHED_FIELDS.map((field) => ({ [field]: { $regex, $options: 'i' } })) };
}
