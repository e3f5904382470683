import type { SettingReader } from './reader';

export interface PasswordConfig {
  minLength: number;
  blockCommon: boolean;
  /** With any, the user's own names are refused too. */
  contextWords: string[];
  breachUrl: string | undefined;
  /** No Unicode normalisation. */
  isExact: boolean;
  mustDiffer: boolean;
  cost: number;
  queue: number;
}

export function readPasswords(read: SettingReader, isProduction: boolean): PasswordConfig {
  return {
    minLength: read.integer('PASSWORD_MIN_LENGTH', 8, 1, 256),
    blockCommon: read.flag('PASSWORD_BLOCK_COMMON', isProduction),
    contextWords: read.list('PASSWORD_CONTEXT_WORDS'),
    breachUrl: read.url(
      'PASSWORD_BREACH_URL',
      ['http:', 'https:'],
      'https://passwords.example.com/range/',
    )?.href,
    isExact: read.flag('PASSWORD_EXACT', false),
    mustDiffer: read.flag('PASSWORD_MUST_DIFFER', false),
    cost: read.integer('BCRYPT_COST', 10, 4, 16),
    queue: read.integer('BCRYPT_QUEUE', 128, 1, 100_000),
  };
}
