import { SetupError } from '../../errors';
import { MAX_ROW_LENGTH } from './headings';
import { withKeycloakCredentials } from './keycloak';
import type { TextFile } from './open-text';
import { isOwn } from './source-record';
import type { Fields, RawRow } from './types';

/** As Firebase and Keycloak write it, and many APIs. */
const WRAPPER =
  /^\s*\{\s*(?:"realm"\s*:\s*"[^"]*"\s*,\s*)?"(users|data|results|rows)"\s*:\s*(?=\[)/;

/** Reads a document on each line, a list of them, or either spread over many lines. */
export async function* jsonRows(file: TextFile): AsyncGenerator<RawRow> {
  const opening = /^ *([{[].*)/m.exec(file.head)?.[1]?.trim() ?? '';
  const wrapper = WRAPPER.exec(file.head)?.[0].length ?? 0;
  const spansLines = wrapper > 0 || opening === '{' || opening.startsWith('[');
  for await (const { line, text } of spansLines ? objectsIn(file, wrapper) : linesIn(file)) {
    if (text.trim()) yield toRow(line, text.trim().replace(/,$/, ''));
  }
}

interface Piece {
  line: number;
  text: string;
}

function assertSmall({ line, text }: Piece): void {
  if (text.length > MAX_ROW_LENGTH) {
    throw new SetupError(`Line ${line}: a record is longer than 1 MiB, or is never closed`);
  }
}

async function* linesIn(file: TextFile): AsyncGenerator<Piece> {
  let line = 1;
  let rest = '';
  for await (const chunk of file.chunks()) {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop() ?? '';
    for (const text of lines) yield { line: line++, text };
    assertSmall({ line, text: rest });
  }
  yield { line, text: rest };
}

/** Cuts out each top-level value. A JSON parser would stop at the first bad one, without a line. */
async function* objectsIn(file: TextFile, wrapper: number): AsyncGenerator<Piece> {
  let toSkip = wrapper;
  let line = 1;
  let piece: Piece | undefined;
  let depth = 0;
  let isInString = false;
  let isEscaped = false;
  for await (const chunk of file.chunks()) {
    let start = 0;
    for (let index = 0; index < chunk.length; index++) {
      const character = chunk.charAt(index);
      if (character === '\n') line++;
      if (toSkip-- > 0) continue;
      if (!piece) {
        if (wrapper > 0 && character === ']') return;
        if (/[\s,[\]]/.test(character)) continue;
        piece = { line, text: '' };
        start = index;
      }
      if (isInString) {
        // No JSON string spans lines, so a lost quote spoils one record and not the rest.
        if (character === '\n' || (character === '"' && !isEscaped)) isInString = false;
        isEscaped = character === '\\' && !isEscaped;
      } else if (character === '"') isInString = true;
      else if (character === '{') depth++;
      else if (depth > 0 ? character === '}' && --depth === 0 : /[,\]\n]/.test(character)) {
        yield { line: piece.line, text: piece.text + chunk.slice(start, index + 1) };
        piece = undefined;
      }
    }
    if (!piece) continue;
    piece.text += chunk.slice(start);
    assertSmall(piece);
  }
  if (piece) yield piece;
}

function toRow(line: number, text: string): RawRow {
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch {
    // The parser's own message would quote the record, password and all.
    return { line, problem: 'not valid JSON' };
  }
  if (typeof document !== 'object' || !document || Array.isArray(document)) {
    return { line, problem: 'not a JSON object' };
  }

  const { model, pk, fields } = document as Fields;
  if (typeof model !== 'string' || typeof fields !== 'object' || !fields) {
    const values = { ...document };
    return { line, values: isOwn(values) ? values : withKeycloakCredentials(values) };
  }
  // Django's dumpdata, which may hold every model of a project.
  if ('password' in fields) return { line, values: { pk, ...fields } };
  const isFactor = /otp|mfa|two_?factor/i.test(model);
  return {
    line,
    skipped: `${model}, ${isFactor ? 'a second factor that is not carried' : 'not an account'}`,
  };
}
