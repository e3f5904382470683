// Keycloak lists a user's password and factors together, each with JSON inside text.
import { Secret } from 'otpauth';
import { propertyOf } from '../../errors';
import { parsed } from '../../lib/text';
import { isKeycloakList } from '../../services/accounts/foreign-secrets';
import type { Fields } from './types';

/** Reads a detail wherever this version of Keycloak put it. */
function detailsOf(entry: unknown): (name: string) => string {
  const data = ['secretData', 'credentialData'].map((name) => parsed(propertyOf(entry, name)));
  const places = [...data, entry, propertyOf(data[1], 'additionalParameters')];
  return (name) =>
    places
      .flatMap((place) => propertyOf(place, name))
      .find((found) => typeof found === 'string' || typeof found === 'number')
      ?.toString() ?? '';
}

function passwordIn(entry: unknown): Fields {
  const detail = detailsOf(entry);
  const [algorithm, rounds] = [detail('algorithm'), detail('hashIterations')];
  const value = detail('hashedSaltedValue') || detail('value');
  if (!value) return {};
  if (!algorithm && !propertyOf(entry, 'secretData')) return { password: value };

  const tail = `${detail('salt')}$${value}`.replaceAll('=', '');
  const more = propertyOf(parsed(propertyOf(entry, 'credentialData')), 'additionalParameters');
  const version = detail('version') === '1.0' ? 16 : 19;
  const costs = `m=${detail('memory')},t=${rounds},p=${detail('parallelism')}`;
  const hash = [
    /^pbkdf2(-sha\d+)?$/.test(algorithm) &&
      Object.keys(more ?? {}).length === 0 &&
      `$${algorithm}$${rounds}$${tail}`,
    algorithm === 'argon2' &&
      `$argon2${String(propertyOf(more, 'type'))}$v=${version}$${costs}$${tail}`,
    algorithm === 'bcrypt' && value,
  ].find(Boolean);
  // Not text, so that no flag can take it for the password.
  return { 'credentials.passwordHash': { hash: { value: hash } } };
}

/** In base32, if its codes are of the usual kind. Keycloak's key is the text itself. */
function totpSecretIn(entry: unknown): string | undefined {
  const detail = detailsOf(entry);
  const kind = [
    detail('subType') || detail('type'),
    ...['digits', 'period', 'algorithm'].map(detail),
  ];
  if (kind.join() !== 'totp,6,30,HmacSHA1') return undefined;
  const secret = detail('hashedSaltedValue') || detail('value');
  return detail('secretEncoding') === 'BASE32' ? secret : Secret.fromUTF8(secret).base32;
}

/** The same record, with Keycloak's `credentials` as the fields that other products have. */
export function withKeycloakCredentials(values: Fields): Fields {
  const { credentials, ...rest } = values;
  if (!isKeycloakList(credentials)) return values;
  const typeOf = (entry: unknown): string => String(propertyOf(entry, 'type'));
  const factors = credentials.filter((entry) => !/^password(-history)?$/.test(typeOf(entry)));
  const secret = factors.map(totpSecretIn).find(Boolean);
  return {
    ...rest,
    ...passwordIn(credentials.find((entry) => typeOf(entry) === 'password')),
    'credentials.factors': factors.length > 0,
    'credentials.totpSecret': secret,
  };
}
