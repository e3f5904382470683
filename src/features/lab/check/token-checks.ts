// The workbench's rules, on what a login hands out.
import { createHmac } from 'node:crypto';
import { findTokens } from '../inspect/pasted.mjs';
import { review, type Finding, type Rule } from '../inspect/rules.mjs';
import type { Hmac } from '../inspect/signature.mjs';
import { Unreadable } from '../inspect/token.mjs';
import { bearersOf, cookiesOf, jwtsIn, unescaped, type SetCookie } from './credentials';
import { HASH } from './replies';
import { passed, skipped, type Outcome } from './results';
import type { Session } from './sessions-api';

/** Those that can be judged without the server's key. */
const TOKEN_RULES: Rule[] = [
  'unsigned',
  'knownSecret',
  'hash',
  'secret',
  'document',
  'noExpiry',
  'milliseconds',
  'badTime',
  'tooLarge',
  'longLife',
  'shortLife',
  'personal',
  'record',
];
const COOKIE_RULES: Rule[] = ['noHttpOnly', 'noSameSite', 'noSecure', 'droppedCookie'];
export const WORKBENCH_RULES = [...TOKEN_RULES, ...COOKIE_RULES];

const MAX_TOKENS = 3;

const hmac: Hmac = (bits, secret, data) => createHmac(`sha${bits}`, secret).update(data).digest();

/** Undefined if the workbench cannot read it. */
async function reviewText(text: string): Promise<Finding[] | undefined> {
  try {
    return await review(findTokens(text)[0], hmac);
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

/** A session id needs the same flags as a token. */
function reviewPlainCookie({ name, value, attributes }: SetCookie): Finding[] {
  const findings: (Finding | false)[] = [
    unescaped(value).search(HASH) >= 0 && { rule: 'hash', severity: 'serious', what: name },
    /^none$/i.test(attributes.get('samesite') ?? '') &&
      !attributes.has('secure') && {
        rule: 'droppedCookie',
        severity: 'serious',
        what: 'SameSite=None',
      },
    !attributes.has('httponly') && { rule: 'noHttpOnly', severity: 'serious', what: '' },
    !attributes.has('secure') && { rule: 'noSecure', severity: 'warning', what: '' },
    !attributes.has('samesite') && { rule: 'noSameSite', severity: 'warning', what: '' },
  ];
  return findings.filter((finding) => finding !== false);
}

export async function* tokenChecks(
  { login, key }: Session,
  isHttps: boolean,
): AsyncGenerator<Outcome> {
  const cookies = cookiesOf(login).filter(({ value }) => value);
  const withToken = cookies.filter(({ value }) => jwtsIn(value).length > 0);
  const plain = cookies.filter(
    (cookie) => !withToken.includes(cookie) && key.cookies?.[cookie.name],
  );
  const lines = withToken.map(({ line }) => `Set-Cookie: ${line}`);
  const bare = bearersOf(login)
    .flatMap(jwtsIn)
    .filter((token) => !lines.some((line) => line.includes(token)));
  const reviews = await Promise.all([...lines, ...bare].slice(0, MAX_TOKENS).map(reviewText));
  const findings = [...reviews.flatMap((each) => each ?? []), ...plain.flatMap(reviewPlainCookie)];
  for (const { rule: name, severity: level, what } of findings) {
    // Over plain http a cookie is right to lack Secure.
    yield name === 'noSecure' && !isHttps
      ? skipped(name, 'plainHttp')
      : { name, level, what, proof: [login] };
  }
  const hasToken = reviews.some((each) => each !== undefined);
  const hasCookie = plain.length > 0 || (hasToken && withToken.length > 0);
  yield* TOKEN_RULES.map((name) => (hasToken ? passed(name) : skipped(name, 'noToken')));
  yield* COOKIE_RULES.map((name) => (hasCookie ? passed(name) : skipped(name, 'noCookie')));
}
