import { createInterface } from 'node:readline';
import { SetupError } from '../errors';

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
