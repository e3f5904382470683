import { badSetting, type SettingReader } from './reader';
import { coversHost } from './web';

export interface FactorConfig {
  encryptionKey: string | undefined;
  previousKeys: string[];
  /** Whose users must have a second factor. `*` is every role. */
  roles: string[];
  /** How many steps of 30 seconds a code may be early or late. */
  drift: number;
  /** The relying party's id. */
  passkeyDomain: string;
}

export function readFactors(read: SettingReader, publicUrl: string): FactorConfig {
  const encryptionKey = read.text('ENCRYPTION_KEY');
  if (
    encryptionKey &&
    (Buffer.byteLength(encryptionKey) < 32 || encryptionKey === read.text('JWT_SECRET'))
  ) {
    throw badSetting(
      'ENCRYPTION_KEY',
      'must be at least 32 bytes, and not JWT_SECRET; make one with: openssl rand -hex 32',
    );
  }
  const { hostname } = new URL(publicUrl);
  const passkeyDomain = read.text('PASSKEY_DOMAIN')?.toLowerCase().replace(/^\./, '') ?? hostname;
  if (!coversHost(passkeyDomain, hostname)) {
    throw badSetting('PASSKEY_DOMAIN', `must be ${hostname} or a parent domain that you own`);
  }
  return {
    encryptionKey,
    previousKeys: read.list('ENCRYPTION_PREVIOUS_KEYS'),
    roles: read.list('SECOND_FACTOR_ROLES'),
    drift: read.integer('TOTP_DRIFT', 1, 0, 1),
    passkeyDomain,
  };
}
