const DIGIT = /\p{Nd}/u;

/** Unicode keeps the digits of each script together, from zero to nine. */
function valueOf(digit: string): number {
  const point = digit.codePointAt(0) ?? 0;
  let first = point;
  while (DIGIT.test(String.fromCodePoint(first - 1))) first--;
  return (point - first) % 10;
}

/** With 0 to 9 for the digits of any script. */
export const plainDigits = (typed: string): string =>
  typed.replace(/\p{Nd}/gu, (digit) => String(valueOf(digit)));

/** Without the spaces, dashes, capitals and other digits that typing and pasting bring. */
export const plainCode = (typed: string): string =>
  plainDigits(typed.normalize('NFKC'))
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
