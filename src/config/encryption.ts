import { badSetting, type SettingReader } from './reader';

export interface EncryptionConfig {
  key: string | undefined;
  previousKeys: string[];
}

export function readEncryption(read: SettingReader): EncryptionConfig {
  const key = read.text('ENCRYPTION_KEY');
  if (key && (Buffer.byteLength(key) < 32 || key === read.text('JWT_SECRET'))) {
    throw badSetting(
      'ENCRYPTION_KEY',
      'must be at least 32 bytes, and not JWT_SECRET; make one with: openssl rand -hex 32',
    );
  }
  return { key, previousKeys: read.list('ENCRYPTION_PREVIOUS_KEYS') };
}
