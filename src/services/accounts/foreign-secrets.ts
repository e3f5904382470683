// What opens an account at another product must not lie around as an ordinary field.
import { propertyOf } from '../../errors';
import { parsed, plainHeading } from '../../lib/text';
import { kindOfHash } from '../sign-in/password-hasher';

type Fields = Record<string, unknown>;

const KEYCLOAK_KINDS =
  /^(password(-history)?|[th]?otp|webauthn(-passwordless)?|recovery-authn-codes)$/;

export const isKeycloakList = (value: unknown): value is unknown[] =>
  Array.isArray(value) &&
  value.some(
    (entry) =>
      propertyOf(entry, 'secretData') !== undefined ||
      KEYCLOAK_KINDS.test(String(propertyOf(entry, 'type'))),
  );

const SECRET_NAME = new RegExp(
  `(${[
    'token|secret|jwt|password|passwd|passphrase|pwd|pepper|securitystamp|securityanswer',
    '(token|secret|password|pass|pwd|pin|reset|remember|activation)(hash|digest|salt|data|history)',
    '(api|private|secret|access|auth|authenticator|activation|reset|session|otp|mfa|2fa|token)key',
    '(backup|recovery|reset|verification|confirmation|activation|otp|remember)code',
    'otpseed|sessionid|tokennew|tokencurrent',
  ].join('|')})s?$`,
);
const SECRET_VALUE = /^(eyJ[\w-]+\.[\w-]+\.[\w-]+$|otpauth:|-----BEGIN [A-Z ]*PRIVATE KEY)/;
/** No application but the product of its origin has a use for these. */
const FOREIGN_NAME = /^(remember_token|custom_password_hash|mfa_factors)$/;
const MAX_DEPTH = 100;

const isNested = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** A count, a flag or a date is no secret, whatever its name. */
const holdsText = (value: unknown): boolean =>
  isNested(value)
    ? Object.entries(value).some(
        ([name, inner]) => !/^\$(date|number|oid)/.test(name) && holdsText(inner),
      )
    : typeof value === 'string' && value !== '';

function isSecret(name: string, value: unknown, parent: object): boolean {
  if (typeof value === 'string' && (SECRET_VALUE.test(value) || kindOfHash(value))) return true;
  // Some products list attributes as pairs of a name and a value.
  const label = /^value$/i.test(name)
    ? ['name', 'Name', 'key'].map((key) => propertyOf(parent, key)).find(Boolean)
    : name;
  const plain = typeof label === 'string' ? plainHeading(label) : '';
  const isNamed =
    SECRET_NAME.test(plain) ||
    // These words have everyday meanings too.
    (/^(salt|t?otp)$/.test(plain) &&
      typeof value === 'string' &&
      /^[\w+/=$.-]{12,}$/.test(value)) ||
    (plain === 'credentials' && isKeycloakList(value));
  return isNamed && holdsText(value);
}

function cleaned(value: unknown, path: string[], found: Set<string>): unknown {
  if (typeof value === 'string' && /^\s*[{[]/.test(value)) {
    // A database writes JSON as text.
    const [inner, within] = [parsed(value), new Set<string>()];
    const isReadable = isNested(inner) && !isTooDeep(inner, path.length);
    const kept = isReadable ? cleaned(inner, path, within) : value;
    for (const name of within) found.add(name);
    return within.size > 0 ? JSON.stringify(kept) : value;
  }
  if (!isNested(value)) return value;
  const isList = Array.isArray(value);
  const entries = Object.entries(value).flatMap(([name, inner]): [string, unknown][] => {
    const here = isList ? path : [...path, name];
    if (!isSecret(name, inner, value)) return [[name, cleaned(inner, here, found)]];
    found.add(here.join('.'));
    return [];
  });
  return isList ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
}

const isTooDeep = (value: unknown, depth: number): boolean =>
  isNested(value) &&
  (depth > MAX_DEPTH || Object.values(value).some((inner) => isTooDeep(inner, depth + 1)));

export interface Filtered {
  kept: Fields;
  /** The path of each one that was left out, such as `identities.access_token`. */
  secrets: string[];
}

/**
 * `hostFields` are those that the application declares, and always stay. In a record of our own
 * it may have written others too, so there only what is plainly another product's goes.
 */
export function withoutSecrets(
  fields: Fields,
  hostFields: string[],
  isOwnRecord: boolean,
): Filtered {
  const found = new Set<string>();
  const isFromElsewhere = !isOwnRecord || 'importedId' in fields;
  const entries = Object.entries(fields).flatMap(([name, value]): [string, unknown][] => {
    if (hostFields.includes(name)) return [[name, value]];
    if (FOREIGN_NAME.test(name) || (name === 'credentials' && isKeycloakList(value))) {
      if (holdsText(value)) found.add(name);
      return [];
    }
    if (!isFromElsewhere) return [[name, value]];
    return Object.entries(cleaned({ [name]: value }, [], found) as Fields);
  });
  return { kept: Object.fromEntries(entries), secrets: [...found] };
}
