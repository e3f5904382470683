/** Read from a host application's environment under these names too, as they always were. */
const SHARED_NAMES = [
  'NODE_ENV',
  'PORT',
  'HOST',
  'PUBLIC_URL',
  'LOG_LEVEL',
  'MONGO_URL',
  'MONGO_URI',
  'MONGODB_URI',
  'DB_NAME',
  'DATA_DIR',
  'JWT_SECRET',
  'JWT_PREVIOUS_SECRETS',
  'CORS_ORIGINS',
  'COOKIE_SAMESITE',
  'COOKIE_DOMAIN',
  'TRUST_PROXY',
  'UNSAFE_DEMO',
  'LOGIN_ERRORS',
  'LOGIN_ROLES',
  'REQUIRE_VERIFIED_EMAIL',
  'RATE_LIMIT',
  'PASSWORD_MIN_LENGTH',
  'PASSWORD_BLOCK_COMMON',
  'BCRYPT_COST',
  'BCRYPT_QUEUE',
  'ACCESS_TOKEN_TTL',
  'REFRESH_TOKEN_TTL',
  'REFRESH_GRACE',
  'SESSION_MAX_TTL',
  'EMAIL_SESSION_TTL',
  'USERNAME_SESSION_TTL',
  'BEARER_TOKEN_TTL',
  'PIN_TOKEN_TTL',
  'SESSION_CACHE_SIZE',
  'SMTP_URL',
  'MAIL_FROM',
  'RESET_PASSWORD_URL',
  'VERIFY_EMAIL_URL',
  'RESET_TOKEN_TTL',
  'VERIFY_TOKEN_TTL',
  'AUDIT_RETENTION',
] as const;

/** A host application may use these names itself, so `createAuth` wants the prefix on them. */
export const OWN_NAMES = [
  'REGISTRATION',
  'REGISTRATION_LIMIT',
  'ENCRYPTION_KEY',
  'ENCRYPTION_PREVIOUS_KEYS',
  'SECOND_FACTOR_ROLES',
  'TOTP_DRIFT',
  'PASSKEY_DOMAIN',
  'COOKIE_HOST_PREFIX',
  'TOKENS_IN_BODY',
  'AUTH_IDLE_TTL',
  'SESSION_END_NEEDS_SIGN_IN',
  'PIN_SESSIONS',
  'PASSWORD_CONTEXT_WORDS',
  'PASSWORD_BREACH_URL',
  'PASSWORD_EXACT',
  'PROVIDERS',
  'EMAIL_SIGN_IN',
  'EMAIL_SIGN_IN_URL',
  'JWT_PRIVATE_KEY',
  'JWT_PUBLIC_KEYS',
  'METRICS_PORT',
  'METRICS_HOST',
] as const;

/** Other programs that share a `.env` often have these, and ignoring one only leaves a feature off. */
export const COMMON_NAMES = [
  'ENCRYPTION_KEY',
  'PROVIDERS',
  'JWT_PRIVATE_KEY',
  'JWT_PUBLIC_KEYS',
  'METRICS_PORT',
  'METRICS_HOST',
] as const;

export const SETTING_NAMES = [...SHARED_NAMES, ...OWN_NAMES] as const;
export const PREFIX = 'GALLETA_';

export type ProviderSetting = 'CLIENT_ID' | 'CLIENT_SECRET' | 'ISSUER' | 'LABEL';
export type SettingName = (typeof SETTING_NAMES)[number] | `PROVIDER_${string}_${ProviderSetting}`;

/** Settings by name, written as they would be in `.env`. */
export type Environment = Partial<
  Record<SettingName | `GALLETA_${SettingName}`, string | number | boolean | undefined>
>;

export const isSettingName = (name: string): name is SettingName =>
  SETTING_NAMES.some((known) => known === name) ||
  /^PROVIDER_\w+_(CLIENT_ID|CLIENT_SECRET|ISSUER|LABEL)$/.test(name);

export const isSharedName = (name: string): boolean => SHARED_NAMES.some((known) => known === name);
