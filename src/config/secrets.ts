import { badSetting, type SettingReader } from './reader';

export interface EncryptionConfig {
  key: string | undefined;
  previousKeys: string[];
}

export const HOW_TO_MAKE_SECRET = 'make one with: openssl rand -hex 32';

export function readSecret(read: SettingReader, isProduction: boolean): string | undefined {
  const secret = read.text('JWT_SECRET');
  if (isProduction && Buffer.byteLength((secret && read.raw('JWT_SECRET')) ?? '') < 32) {
    throw badSetting(
      'JWT_SECRET',
      `must be at least 32 bytes in production; ${HOW_TO_MAKE_SECRET}`,
    );
  }
  return secret;
}

export function readPreviousSecrets(read: SettingReader, isProduction: boolean): string[] {
  const secrets = read.list('JWT_PREVIOUS_SECRETS', read.raw('JWT_PREVIOUS_SECRETS'));
  // An old secret still verifies, so a guessable one is as bad as a guessable JWT_SECRET.
  if (isProduction && secrets.some((secret) => Buffer.byteLength(secret) < 32)) {
    const remedy = 'must list secrets of at least 32 bytes in production, separated by commas';
    throw badSetting('JWT_PREVIOUS_SECRETS', remedy);
  }
  // Tokens may have been signed with a secret's quotes, or without them.
  const current = read.text('JWT_SECRET');
  const literal = current && read.raw('JWT_SECRET');
  const forms = new Set([...secrets, ...read.list('JWT_PREVIOUS_SECRETS'), literal ?? '']);
  return [...forms].filter((secret) => secret !== current && /[^"']/.test(secret));
}

export function readEncryption(read: SettingReader): EncryptionConfig {
  const key = read.text('ENCRYPTION_KEY');
  if (key && (Buffer.byteLength(key) < 32 || key === read.text('JWT_SECRET'))) {
    throw badSetting(
      'ENCRYPTION_KEY',
      `must be at least 32 bytes, and not JWT_SECRET; ${HOW_TO_MAKE_SECRET}`,
    );
  }
  return { key, previousKeys: read.list('ENCRYPTION_PREVIOUS_KEYS') };
}
