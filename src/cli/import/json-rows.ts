import { propertyOf, SetupError } from '../../errors';
import type { Row } from '../../services/accounts/user-importer';
import type { TextFile } from './open-text';
import { problemWith } from './extra-fields';
import { FIELD_NAMES, MAX_ROW_LENGTH } from './fields';

/** Reads what mongoexport writes: a document on each line, or with --jsonArray or --pretty. */
export async function* jsonRows(file: TextFile): AsyncGenerator<Row> {
  const opening = /^ *([{[].*)/m.exec(file.head)?.[1]?.trim() ?? '';
  const spansLines = opening === '{' || opening.startsWith('[');
  for await (const { line, text } of spansLines ? objectsIn(file) : linesIn(file)) {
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
async function* objectsIn(file: TextFile): AsyncGenerator<Piece> {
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
      if (!piece) {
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

function toRow(line: number, text: string): Row {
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

  const entries = Object.entries(document).filter(([name]) => name !== '__v' && name !== 'galleta');
  const fields: Record<string, unknown> = Object.fromEntries(
    entries.filter(([name]) => FIELD_NAMES.includes(name)),
  );
  const extra = Object.fromEntries(entries.filter(([name]) => !FIELD_NAMES.includes(name)));
  const problem = problemWith(extra);
  if (problem) return { line, problem };
  // A mongoexport of Galleta's own collection has these under `galleta`.
  const own = (name: string): unknown => propertyOf(propertyOf(document, 'galleta'), name);
  fields._id = propertyOf(fields._id, '$oid') ?? fields._id;
  fields.pin ??= own('pinHash');
  for (const name of ['permissions', 'emailVerified', 'pinFailures']) {
    fields[name] = own(name) ?? fields[name];
  }
  fields.pinFailures = propertyOf(fields.pinFailures, '$numberInt') ?? fields.pinFailures;
  return { line, fields, extra };
}
