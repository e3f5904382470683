// Finds where each token starts and ends, and joins those that a terminal or a mail wrapped.
import { isAlgNone, signatureLengthsOf } from './signature.mjs';
import { decodePart, decodeToken, Unreadable, type Claims, type Token } from './token.mjs';

export interface Sighting {
  text: string;
  token: Token | 'encrypted' | 'broken';
}

/** The base64url of `{"` and of `{ ` starts so. */
const START = /(?<=^|[^\w-]|%[\dA-Fa-f]{2}|\\[nrt])e(?:y[AIJ]|w[0ko])/g;
/** White space, with a shell's backslash or a mail's quote mark. */
const GAP = /\\?\s[\s>]*/g;
const PART = /(?:[\w-]|\\?\s[\s>]*(?![\s>]))*=*/y;
const MAX_FALSE_STARTS = 200;
const MAX_PIECES_TRIED = 100;
/** A shorter piece is taken for a word, unless it makes the signature whole. */
const SHORTEST_WRAPPED_LINE = 20;

interface Stretch {
  text: string;
  end: number;
}

/** Up to the next dot or sign, without its gaps. */
function partAt(input: string, start: number): Stretch {
  PART.lastIndex = start;
  const raw = PART.exec(input)?.[0] ?? '';
  return { text: raw.replace(GAP, ''), end: start + raw.length };
}

/** A part may end at any of its gaps. The shortest reading comes first. */
function readingsAt(input: string, start: number): [Stretch, ...Stretch[]] {
  const raw = input.slice(start, partAt(input, start).end).replace(/=+$/, '');
  const first = /^[\w-]*/.exec(raw)?.[0] ?? '';
  const readings: [Stretch, ...Stretch[]] = [{ text: first, end: start + first.length }];
  let text = first;
  for (const { 0: piece, index } of raw.matchAll(/(?<=[\s>])[\w-]+/g)) {
    if (readings.length > MAX_PIECES_TRIED) break;
    text += piece;
    readings.push({ text, end: start + index + piece.length });
  }
  return readings;
}

/** Only its length tells the rest of a signature from a word that follows it. */
function signatureAt(input: string, start: number, header: Claims): Stretch {
  const [readings, lengths] = [readingsAt(input, start), signatureLengthsOf(header)];
  let [best] = readings;
  if (lengths.length === 0) return best;
  // The next token's header is no part of this one.
  const own = readings.filter(({ text }, index) => {
    const piece = text.slice(readings[index - 1]?.text.length);
    return index === 0 || !decodePart(piece, 0);
  });
  const whole = own.findLast(({ text }) => lengths.includes(text.length));
  if (whole) return whole;
  for (const next of own.slice(1)) {
    const added = next.text.length - best.text.length;
    if (added < SHORTEST_WRAPPED_LINE || next.text.length > Math.max(...lengths)) break;
    best = next;
  }
  return best;
}

function sightingAt(input: string, start: number): (Sighting & Stretch) | undefined {
  const first = partAt(input, start);
  const header = input[first.end] === '.' ? decodePart(first.text, 0) : undefined;
  if (!header) return undefined;
  const unread = (token: 'encrypted' | 'broken'): Sighting & Stretch => {
    const end = first.end + (/^[\w.-]*/.exec(input.slice(first.end))?.[0].length ?? 0);
    return { token, text: first.text + input.slice(first.end, end), end };
  };
  if (header.enc !== undefined) return unread('encrypted');
  const read = (payload: string, { text: signature, end }: Stretch): Sighting & Stretch => {
    const text = [first.text, payload, signature].join('.');
    return { token: decodeToken(text), text, end };
  };
  const second = partAt(input, first.end + 1);
  if (input[second.end] === '.' && decodePart(second.text, 0)) {
    return read(second.text, signatureAt(input, second.end + 1, header));
  }
  const readings = isAlgNone(header) ? readingsAt(input, first.end + 1) : [];
  const last = readings.find(({ text }) => decodePart(text, 0));
  return last ? read(last.text, { text: '', end: last.end }) : unread('broken');
}

/** `mended` is the input with each token in one piece. */
export function scan(input: string): { sightings: Sighting[]; mended: string } {
  const sightings: Sighting[] = [];
  let [mended, done, falseStarts] = ['', 0, 0];
  for (const { index } of input.matchAll(START)) {
    if (index < done) continue;
    const found = sightingAt(input, index);
    if (found) {
      sightings.push(found);
      mended += input.slice(done, index) + found.text;
      done = found.end;
    } else if (++falseStarts > MAX_FALSE_STARTS) throw new Unreadable('tooLong');
  }
  return { sightings, mended: mended + input.slice(done) };
}
