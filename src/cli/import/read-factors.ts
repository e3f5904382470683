import { ApiError, propertyOf } from '../../errors';
import { without } from '../../lib/objects';
import { parsed } from '../../lib/text';
import { credentialsShape, type Credentials } from '../../models/credentials';
import type { Vault } from '../../services/vault';
import { flagIn, type SourceRecord } from './source-record';
import type { ImportOptions } from './types';

const FACTOR_SECRET =
  /(otp|mfa|2fa|two.?factor|authenticator).*(secret|key|seed|ur[il])|totp$|(backup|recovery).?codes/i;

const isEmpty = (value: unknown): boolean =>
  flagIn(value) === false || /^"?(\[\]|\{\})"?$/.test(JSON.stringify(value));

/** Clerk's `totp_secret`, or one among Auth0's `mfa_factors`. */
function totpSecretIn([heading, value]: [string, unknown]): string[] {
  const listed = [value].flat().map((factor) => propertyOf(propertyOf(factor, 'totp'), 'secret'));
  return [/^(credentials\.)?totp.?secret$/i.test(heading) && value, ...listed]
    .flatMap((text) => (typeof text === 'string' ? text.replace(/[\s=-]/g, '').toUpperCase() : []))
    .filter((text) => /^[A-Z2-7]{16,128}$/.test(text));
}

/** What `users export` wrote, and why it could not be used here, if so. */
function ownCredentials(given: unknown, keepsId: boolean, vault: Vault): [Credentials, string?] {
  const credentials = credentialsShape.safeParse(given).data;
  if (!credentials) return [{}, 'its credentials are damaged'];
  const { totp, passkeys, keys } = credentials;
  const isUnreadable = totp && vault.open(totp.secret) === undefined;
  // Passkeys and API keys name their owner's id.
  const losesOwner = !keepsId && [passkeys, keys].some((list) => list?.length);
  const kept = losesOwner ? without(credentials, ['passkeys', 'keys']) : credentials;
  if (isUnreadable) {
    return [
      without(kept, ['totp', 'recoveryCodes']),
      'its TOTP secret needs the ENCRYPTION_KEY of the export, here or in ENCRYPTION_PREVIOUS_KEYS',
    ];
  }
  return losesOwner
    ? [kept, 'its passkeys or API keys belong to an id that cannot be kept']
    : [kept];
}

function foreignCredentials(
  record: SourceRecord,
  secrets: string[],
  vault: Vault,
): [Credentials, string?] {
  const shown = record.all('secondFactor').filter(([, value]) => !isEmpty(value));
  const [secret] = shown.flatMap(totpSecretIn);
  const sign = shown[0]?.[0] ?? secrets.find((path) => FACTOR_SECRET.test(path));
  if (!sign) return [{}];
  if (!secret) return [{}, `${sign} shows a second factor, which cannot be carried`];
  if (!vault.canSeal) return [{}, 'its TOTP secret needs ENCRYPTION_KEY to be set'];
  record.notes.push('TOTP is carried, without recovery codes or any other factor');
  return [{ totp: { secret: vault.seal(secret), lastStep: 0 } }];
}

/** No factor is left behind unless the flag says that it may be. */
export function readFactors(
  record: SourceRecord,
  { keepsId, secrets }: { keepsId: boolean; secrets: string[] },
  { dropSecondFactors, vault }: ImportOptions & { vault: Vault },
): Credentials {
  const own = parsed(record.get('ownCredentials')) ?? record.own('credentials');
  const [credentials, problem] =
    own === undefined
      ? foreignCredentials(record, secrets, vault)
      : ownCredentials(own, keepsId, vault);
  if (problem && !dropSecondFactors) {
    throw new ApiError('INVALID_FIELD', {
      message: `${problem}; --drop-second-factors imports the account without it`,
    });
  }
  if (problem) record.notes.push('a second factor was dropped');
  return credentials;
}
