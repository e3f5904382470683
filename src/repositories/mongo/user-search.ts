import { foldForSearch, PASSED_OVER } from '../../lib/search';

const SEARCHED_FIELDS = ['first_name', 'last_name', 'email', 'username'];

const codePoints = (from: number, to: number): string[] =>
  Array.from({ length: to - from + 1 }, (_, index) => String.fromCodePoint(from + index));

// Latin, Greek, Cyrillic and punctuation: all that `foldForSearch` changes.
const FORMS = [...codePoints(0x60, 0x4ff), ...codePoints(0x1e00, 0x203f)].map((form) => ({
  form,
  folded: foldForSearch(form),
}));

const formsOf = (matches: (folded: string) => boolean): string =>
  FORMS.flatMap(({ form, folded }) => (matches(folded) ? form : [])).join('');

function escaped(character: string): string {
  // MongoDB refuses a pattern that holds a NUL itself.
  return character === '\0' ? '\\x00' : character.replace(/[\\^[\]-]/, '\\$&');
}

/** A regular expression has no notion of accents, so each character becomes the set of its forms. */
function patternFor(character: string, index: number, word: string[]): string {
  const [before, after] = [word[index - 1], word[index + 1]];
  // One form, such as ß, can stand for two characters, and a word may hold only one of them.
  const forms = formsOf(
    (folded) =>
      folded === character ||
      (after === undefined ? folded.startsWith(character) : folded === character + after) ||
      (before === undefined && folded.endsWith(character)),
  );
  const own = `${before === undefined ? '' : `[${PASSED_OVER}]*`}[${escaped(character)}${Array.from(forms, escaped).join('')}]`;
  const shared = before !== undefined && formsOf((folded) => folded === before + character);
  return shared ? `(?:${own}|(?<=[${shared}]))` : own;
}

export function wordFilter(word: string): Record<string, unknown> {
  const $regex = Array.from(foldForSearch(word)).map(patternFor).join('');
  return { $or: SEARCHED_FIELDS.map((field) => ({ [field]: { $regex, $options: 'i' } })) };
}
