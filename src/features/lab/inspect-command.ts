import { createHmac } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { causeOf } from '../../errors';
import { markedEncodingOf } from '../../lib/encoding';
import { printable } from '../../lib/output';
import type { Language } from '../../models/records';
import { explainClaims } from './inspect/claims.mjs';
import { findTokens, MAX_INPUT, type Pasted } from './inspect/pasted.mjs';
import { review, type Finding } from './inspect/rules.mjs';
import type { Hmac } from './inspect/signature.mjs';
import { Unreadable } from './inspect/token.mjs';
import { inspectEn } from './texts/inspect-en';
import { inspectEs } from './texts/inspect-es';

export interface InspectOptions {
  lang: Language;
  keyFile?: string;
}

const TEXTS = { en: inspectEn, es: inspectEs };
const LONGEST_VALUE = 200;

const hmac: Hmac = (bits, secret, data) => createHmac(`sha${bits}`, secret).update(data).digest();
const decode = (bytes: Buffer): string => new TextDecoder(markedEncodingOf(bytes)).decode(bytes);

async function readInput(): Promise<string> {
  if (process.stdin.isTTY) throw new Unreadable('noToken');
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    // UTF-16 takes two bytes for each character.
    if ((size += chunk.length) > 2 * MAX_INPUT + 2) throw new Unreadable('tooLong');
  }
  return decode(Buffer.concat(chunks));
}

function report(token: Pasted, findings: Finding[], { lang, keyFile }: InspectOptions): string[] {
  const texts = TEXTS[lang];
  const parts = (['header', 'payload'] as const).flatMap((part) => [
    texts[part],
    ...explainClaims(token[part], texts.claims, lang).flatMap(
      ({ name, json, inWords, meaning }) => [
        `  ${name}: ${json.length > LONGEST_VALUE ? `${json.slice(0, LONGEST_VALUE)}…` : json}${inWords ? ` (${inWords})` : ''}`,
        `      ${meaning}`,
      ],
    ),
  ]);
  const isRefuted = findings.some(({ rule }) => rule === 'badSignature' || rule === 'unsigned');
  const verdict = isRefuted ? texts.invalid : keyFile ? texts.valid : texts.unchecked;
  const advice = findings.flatMap(({ rule, severity, what }) => {
    const { title, why, mend } = texts.rules[rule];
    const heading = `${texts[severity].toUpperCase()} [${rule}] ${title.replace('{what}', () => what)}`;
    return ['', heading, `  ${why}`, `  ${texts.mend} ${mend}`];
  });
  const name = token.cookieName ? [`Cookie ${token.cookieName}`] : [];
  return [...name, ...parts, verdict, ...(advice.length > 0 ? advice : ['', texts.clean]), ''];
}

/** Exits 1 on a serious finding, and 2 if there was nothing to judge. */
export async function inspect(words: string[], options: InspectOptions): Promise<void> {
  try {
    const { keyFile } = options;
    const key = keyFile && decode(readFileSync(keyFile)).replace(/[\r\n]+$/, '');
    const given = words.join(' ');
    for (const token of findTokens(given && given !== '-' ? given : await readInput())) {
      const findings = await review(token, hmac, key);
      console.log(report(token, findings, options).map(printable).join('\n'));
      if (findings.some(({ severity }) => severity === 'serious')) process.exitCode = 1;
    }
  } catch (error) {
    const { errors } = TEXTS[options.lang];
    console.error(
      `galleta: ${error instanceof Unreadable ? errors[error.reason] : causeOf(error)}`,
    );
    process.exitCode = 2;
  }
}
