import { Readable } from 'node:stream';
import { parse } from 'csv-parse';
import { propertyOf, SetupError } from '../../errors';
import { printable } from '../output';
import { fromCell } from '../spreadsheet';
import type { Row } from '../../services/accounts/user-importer';
import type { TextFile } from './open-text';
import { fieldHeaded, MAX_ROW_LENGTH } from './fields';

const DELIMITERS = [',', ';', '\t', '|'];

interface Header {
  line: number;
  delimiter: string;
}

/** The first line with an email column. A title or a `sep=` line may stand above it. */
function findHeader(head: string): Header {
  for (const [index, text] of head.split('\n', 50).entries()) {
    const [delimiter] = DELIMITERS.filter((candidate) => {
      const fields = text.split(candidate).map(fieldHeaded);
      return fields.includes('email') && fields.filter(Boolean).length > 1;
    });
    if (delimiter) return { line: index + 1, delimiter };
  }
  throw new SetupError(
    'Found no header row; it needs the columns first_name, last_name, email and password',
  );
}

function fieldsFor(headings: string[]): (string | undefined)[] {
  const fields = headings.map(fieldHeaded);
  const repeated = fields.find((field, index) => field && fields.indexOf(field) !== index);
  if (repeated) throw new SetupError(`Two columns both stand for ${repeated}; remove one`);
  const ignored = headings.filter((heading, index) => heading.trim() && !fields[index]);
  if (ignored.length > 0) {
    console.error(`Columns that are not imported: ${printable(ignored.join(', '))}`);
  }
  if (!fields.includes('password')) {
    console.error('There is no password column, so these people must reset theirs');
  }
  return fields;
}

function valueOf(field: string, cell: string): unknown {
  if (field === 'password') return cell;
  const text = fromCell(cell).trim();
  if (field === '_id') return /^ObjectId\("?(\w+)"?\)$/.exec(text)?.[1] ?? text;
  if (field === 'isActive' || field === 'emailVerified') {
    return text.replace(/^(verdadero|s[ií])$/i, 'true').replace(/^falso$/i, 'false');
  }
  if (field !== 'permissions') return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

async function* fromLine(file: TextFile, firstLine: number): AsyncGenerator<string> {
  // The lines above are blanked, not dropped, so that the parser counts lines as an editor does.
  const above = file.head.split('\n', firstLine - 1);
  let toSkip = above.reduce((length, text) => length + text.length + 1, 0);
  yield '\n'.repeat(above.length);
  for await (const chunk of file.chunks()) {
    yield chunk.slice(toSkip);
    toSkip = Math.max(0, toSkip - chunk.length);
  }
}

export async function* csvRows(file: TextFile): AsyncGenerator<Row> {
  const header = findHeader(file.head);
  const parser = parse({
    delimiter: header.delimiter,
    record_delimiter: '\n',
    info: true,
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: MAX_ROW_LENGTH,
    skip_records_with_error: true,
  });
  let brokenAt: unknown;
  parser.on('skip', (error) => (brokenAt ??= propertyOf(error, 'lines')));
  Readable.from(fromLine(file, header.line))
    .on('error', (error) => parser.destroy(error))
    .pipe(parser);

  let fields: (string | undefined)[] | undefined;
  let lastLine = 0;
  for await (const { record, info } of parser as AsyncIterable<{
    record: string[];
    info: { lines: number };
  }>) {
    const line = lastLine + 1;
    lastLine = info.lines;
    if (record.every((cell) => !cell.trim())) continue;
    if (fields) yield toRow(line, fields, record, header.delimiter);
    else fields = fieldsFor(record);
  }
  if (brokenAt) {
    yield {
      line: lastLine + 1,
      problem: 'a quote is never closed, so the rest of the file was not read',
    };
  }
}

function toRow(
  line: number,
  fields: (string | undefined)[],
  cells: string[],
  delimiter: string,
): Row {
  if (cells.slice(fields.length).some((cell) => cell.trim())) {
    return {
      line,
      problem: `more cells than columns; put a value that holds ${JSON.stringify(delimiter)} in quotes`,
    };
  }
  const entries = fields.flatMap((field, index) =>
    field ? [[field, valueOf(field, cells[index] ?? '')] as const] : [],
  );
  return { line, fields: Object.fromEntries(entries), extra: {} };
}
