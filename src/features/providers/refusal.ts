import { propertyOf } from '../../errors';

const MAX_LENGTH = 300;
const JWT = /eyJ[\w.-]+/g;
const LONG_WORD = /[\w~+=%-]{20,}/g;

/** A provider's words as one short line, without these secrets or anything that looks like a token. */
function quoted(words: string, secrets: unknown[]): string {
  const line = secrets
    .filter((secret): secret is string => typeof secret === 'string' && secret !== '')
    .flatMap((secret) => [secret, encodeURIComponent(secret)])
    .reduce((text, secret) => text.replaceAll(secret, '***'), words)
    .replace(JWT, '***')
    .replace(LONG_WORD, (word) => (/\d|[a-z][A-Z]/.test(word) ? '***' : word))
    .replace(/[\p{C}\s]+/gu, ' ');
  return JSON.stringify(line.slice(0, MAX_LENGTH));
}

/** For the log: the `error` and `error_description` of an OAuth refusal. */
export function reasonIn(refusal: unknown, secrets: unknown[]): string {
  const words = ['error', 'error_description']
    .map((name) => propertyOf(refusal, name))
    .filter((part) => typeof part === 'string' && part !== '');
  return words.length > 0 ? quoted(words.join(': '), secrets) : 'with no reason';
}

/** The body of a refusal, or failing that what its challenge says. */
export async function refusalOf(reply: Response): Promise<unknown> {
  const body: unknown = await reply.json().catch(() => undefined);
  if (propertyOf(body, 'error')) return body;
  const challenge = reply.headers.get('www-authenticate') ?? '';
  const pairs = [...challenge.matchAll(/\b(error|error_description)="([^"]*)"/g)];
  return Object.fromEntries(pairs.map(([, name = '', value]) => [name, value]));
}
