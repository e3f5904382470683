import { KNOWN_SECRETS } from './known-secrets.mjs';
import type { Pasted } from './pasted.mjs';
import { hmacBitsOf, isSignedWith, type Hmac } from './signature.mjs';
import { bytesOf, type Claims } from './token.mjs';

/** From the worst down. Each has a title, a reason and a remedy among the texts. */
const SEVERITIES = {
  unsigned: 'serious',
  knownSecret: 'serious',
  badSignature: 'serious',
  hash: 'serious',
  secret: 'serious',
  document: 'serious',
  noExpiry: 'serious',
  milliseconds: 'serious',
  badTime: 'serious',
  tooLarge: 'serious',
  noHttpOnly: 'serious',
  shortSecret: 'warning',
  longLife: 'warning',
  noSecure: 'warning',
  noSameSite: 'warning',
  expired: 'note',
} as const;

export type Rule = keyof typeof SEVERITIES;

export interface Finding {
  rule: Rule;
  severity: (typeof SEVERITIES)[Rule];
  /** Goes into the title. It names a claim, and never holds its value. */
  what: string;
}

/** What each broken rule is about. Undefined and false mean that it holds. */
type Results = Partial<Record<Rule, string | boolean>>;

const COOKIE_LIMIT = 4096;
const LONG_LIFE = 30 * 86_400;
/** In seconds this is the year 5138, and in milliseconds 1973. */
export const MILLISECONDS_FROM = 1e11;

const HASH =
  /^(\$(2[abxy]?|argon2\w+|scrypt|pbkdf2[\w-]*|[1567y])\$|(pbkdf2|scrypt|argon2|bcrypt)\w*[$:])/;
const SECRET_VALUE =
  /PRIVATE KEY-----|^[a-z+]{1,20}:\/\/[^/:@\s]+:[^/@\s]+@|^(sk_live_|ghp_|galleta_key_)/;
const SECRET_NAME =
  /(^| )(pass ?(word|wd|phrase)?( hash| digest)?|pwd|contrase(n|ñ|ni)a|clave|secreto?( key)?|salt|pin|cvv|cvc|(api|private|access) ?key|(refresh|reset|access|api) ?token|card ?number|credit ?card)$|^hash$/;
const MONGOOSE_NAMES = ['$__', '$isNew', '_doc', '__v'];

interface Field {
  path: string;
  name: string;
  value: unknown;
}

function fieldsIn(value: unknown, prefix = ''): Field[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value as Claims).flatMap(([name, inner]) => [
    { path: prefix + name, name, value: inner },
    ...fieldsIn(inner, `${prefix}${name}.`),
  ]);
}

const wordsOf = (name: string): string =>
  name.replace(/[_-]+|(?<=\p{Ll})(?=\p{Lu})/gu, ' ').toLowerCase();

function listed(names: string[]): string | false {
  return names.length > 0 && [...new Set(names)].slice(0, 5).join(', ');
}

function contentRules(payload: Claims): Results {
  const all = fieldsIn(payload);
  // Under $__, Mongoose keeps the names of fields and not their values.
  const fields = all.filter(({ path }) => !path.split('.').includes('$__'));
  const isHash = ({ value }: Field): boolean => typeof value === 'string' && HASH.test(value);
  const isSecret = ({ name, value }: Field): boolean =>
    (typeof value === 'string' && SECRET_VALUE.test(value)) ||
    (Boolean(value) &&
      ['string', 'number'].includes(typeof value) &&
      SECRET_NAME.test(wordsOf(name)));
  return {
    hash: listed(fields.filter(isHash).map(({ path }) => path)),
    secret: listed(
      fields.filter((field) => !isHash(field) && isSecret(field)).map(({ path }) => path),
    ),
    document: listed(all.map(({ name }) => name).filter((name) => MONGOOSE_NAMES.includes(name))),
  };
}

function timeRules(payload: Claims, now: number): Results {
  const times = ['iat', 'nbf', 'exp'].filter((name) => (payload[name] ?? null) !== null);
  const { exp, iat } = payload;
  const isUsable = typeof exp === 'number' && exp < MILLISECONDS_FROM;
  const life = isUsable ? exp - (typeof iat === 'number' ? iat : now / 1000) : 0;
  return {
    noExpiry: !times.includes('exp'),
    badTime: listed(times.filter((name) => typeof payload[name] !== 'number')),
    milliseconds: listed(times.filter((name) => Number(payload[name]) >= MILLISECONDS_FROM)),
    longLife: life > LONG_LIFE && String(Math.round(life / 86_400)),
    expired: isUsable && exp * 1000 <= now,
  };
}

function cookieRules({ text, cookieName = 'token', flags }: Pasted): Results {
  const size = cookieName.length + text.length;
  return {
    tooLarge: size > COOKIE_LIMIT && String(size),
    noHttpOnly: flags?.httpOnly === false,
    noSecure: flags?.secure === false,
    noSameSite: flags?.sameSite === false,
  };
}

async function signatureRules(token: Pasted, hmac: Hmac, key?: string): Promise<Results> {
  const { alg } = token.header;
  if (typeof alg !== 'string' || /^none$/i.test(alg) || !token.signature) return { unsigned: true };
  const isShared = hmacBitsOf(token.header) !== undefined;
  const isGenuine = key !== undefined && (await isSignedWith(token, key, hmac));
  const badSignature = key !== undefined && !isGenuine;
  for (const secret of isShared ? KNOWN_SECRETS : []) {
    if (await isSignedWith(token, secret, hmac)) {
      return { badSignature, knownSecret: `"${secret}"` };
    }
  }
  return { badSignature, shortSecret: isShared && isGenuine && bytesOf(key).length < 32 };
}

/** With a key, the signature is checked too. */
export async function review(token: Pasted, hmac: Hmac, key?: string): Promise<Finding[]> {
  const results: Results = {
    ...(await signatureRules(token, hmac, key)),
    ...contentRules(token.payload),
    ...timeRules(token.payload, Date.now()),
    ...cookieRules(token),
  };
  return (Object.keys(SEVERITIES) as Rule[]).flatMap((rule) => {
    const what = results[rule];
    return what ? [{ rule, severity: SEVERITIES[rule], what: what === true ? '' : what }] : [];
  });
}
