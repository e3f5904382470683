import iconv from 'iconv-lite';
import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { causeOf, SetupError } from '../../errors';
import { markedEncodingOf } from '../../lib/encoding';

export interface TextFile {
  /** The first characters, for telling the format. */
  head: string;
  /** The whole text, streamed, with every kind of line ending as \n. */
  chunks: () => AsyncGenerator<string>;
}

const HEAD_BYTES = 64 * 1024;

export async function openText(file: string, givenEncoding?: string): Promise<TextFile> {
  if (givenEncoding !== undefined && !iconv.encodingExists(givenEncoding)) {
    throw new SetupError('--encoding must be a name such as windows-1250');
  }
  const bytes = await readHead(file);
  if (/^(PK\p{Cc}{2}|\xd0\xcf)/u.test(bytes.toString('latin1', 0, 4))) {
    throw new SetupError(`${file} is a workbook or an archive; save it as CSV`);
  }
  const encoding = markedEncodingOf(bytes) ?? givenEncoding ?? (await guessEncoding(file));
  return { head: unifyLines(iconv.decode(bytes, encoding)), chunks: () => decode(file, encoding) };
}

const unifyLines = (text: string): string => text.replace(/\r*\n|\r/g, '\n');

async function readHead(file: string): Promise<Buffer> {
  try {
    const handle = await open(file);
    const { buffer, bytesRead } = await handle
      .read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0)
      .finally(() => handle.close());
    return buffer.subarray(0, bytesRead);
  } catch (error) {
    throw new SetupError(`Cannot read ${file}: ${causeOf(error)}`);
  }
}

async function* decode(file: string, encoding: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding);
  let heldBack = '';
  for await (const bytes of createReadStream(file) as AsyncIterable<Buffer>) {
    const text = heldBack + decoder.write(bytes);
    // A chunk can end between the two halves of \r\n.
    heldBack = /\r{1,2}$/.exec(text)?.[0] ?? '';
    yield unifyLines(text.slice(0, text.length - heldBack.length));
  }
  yield unifyLines(heldBack + (decoder.end() ?? ''));
}

// Western text has its accents one or two at a time. Bytes of other code pages read as runs of
// them, or as symbols that no name holds, and UTF-8 reads as pairs such as "Ã±".
const NOT_WESTERN =
  /[\xc0-\xff]{4}|[\x81-\x90\x95-\x9f\xa2\xa4-\xa9\xaf\xb1\xb3\xb9\xbc-\xbe]|\xc3[\x80-\xbf]/;

/** UTF-8 if the whole file is. Otherwise Excel's Western code page, if the text bears that out. */
async function guessEncoding(file: string): Promise<string> {
  const utf8 = new TextDecoder('utf-8', { fatal: true });
  let isUtf8 = true;
  let ambiguousLine: number | undefined;
  let line = 1;
  for await (const bytes of createReadStream(file) as AsyncIterable<Buffer>) {
    try {
      if (isUtf8) utf8.decode(bytes, { stream: true });
    } catch {
      isUtf8 = false;
    }
    const lines = bytes.toString('latin1').split('\n');
    const index = ambiguousLine ? -1 : lines.findIndex((text) => NOT_WESTERN.test(text));
    if (index !== -1) ambiguousLine = line + index;
    line += lines.length - 1;
  }
  if (isUtf8) return 'utf-8';
  if (ambiguousLine) {
    throw new SetupError(
      `${file} is not UTF-8, and line ${ambiguousLine} leaves its code page in doubt; save it as UTF-8, or name the code page, as in --encoding windows-1251`,
    );
  }
  console.error(`${file} is not UTF-8, so it is read as windows-1252; --encoding changes that`);
  return 'windows-1252';
}
