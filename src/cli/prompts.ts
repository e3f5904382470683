import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { SetupError } from '../errors';
import { markedEncodingOf } from '../lib/encoding';

/** Throws unless the answer is yes. Input that ends without one is a no. */
export async function confirm(question: string): Promise<void> {
  process.stderr.write(`${question} [y/N] `);
  const lines = createInterface({ input: process.stdin, terminal: false });
  const answer = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (answer.done || !/^y(es)?$/i.test(answer.value.trim())) {
    throw new SetupError('Nothing was changed; answer y, or add --yes');
  }
}

/** Never from an argument, which the shell's history and the process list would show. */
export async function readPassword(fromStdin = false): Promise<string> {
  if (fromStdin) return decodePiped(await buffer(process.stdin));
  if (!process.stdin.isTTY) {
    throw new SetupError('There is no terminal to ask in; use --password-stdin');
  }
  const [password, repeated] = await askHidden(['Password: ', 'Again: ']);
  if (password === undefined || repeated === undefined) throw new SetupError('Cancelled');
  if (password !== repeated) throw new SetupError('The two passwords differ');
  return password;
}

function decodePiped(bytes: Buffer): string {
  try {
    const text = new TextDecoder(markedEncodingOf(bytes), { fatal: true }).decode(bytes);
    return text.replace(/[\r\n]+$/, '');
  } catch {
    throw new SetupError('The password on standard input is not UTF-8');
  }
}

async function askHidden(questions: string[]): Promise<string[]> {
  const silence = new Writable({
    write(_chunk, _encoding, done) {
      done();
    },
  });
  const terminal = createInterface({
    input: process.stdin,
    output: silence,
    terminal: true,
    historySize: 0,
  });
  const lines = terminal[Symbol.asyncIterator]();
  const answers: string[] = [];
  for (const question of questions) {
    process.stderr.write(question);
    const line = await lines.next();
    process.stderr.write('\n');
    if (line.done) break;
    answers.push(line.value);
  }
  terminal.close();
  return answers;
}
