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
  'SESSION_CACHE_SIZE',
  'SMTP_URL',
  'MAIL_FROM',
  'RESET_PASSWORD_URL',
  'VERIFY_EMAIL_URL',
  'RESET_TOKEN_TTL',
  'VERIFY_TOKEN_TTL',
  'AUDIT_RETENTION',
] as const;

const BRAND_NAMES = [
  'APP_NAME',
  'APP_LOGO',
  'APP_COLOR',
  'APP_STYLESHEET',
  'APP_HOME_URL',
] as const;

/** Someone who sets one of these relies on it, and must hear if it is ignored. */
const PROTECTIVE_NAMES = [
  'REGISTRATION',
  'REGISTRATION_LIMIT',
  'ENCRYPTION_KEY',
  'ENCRYPTION_PREVIOUS_KEYS',
  'SECOND_FACTOR_ROLES',
  'COOKIE_HOST_PREFIX',
  'COOKIE_NAME',
  'COOKIE_PREFIX',
  'TOKENS_IN_BODY',
  'AUTH_IDLE_TTL',
  'SESSION_END_NEEDS_SIGN_IN',
  'PASSWORD_CONTEXT_WORDS',
  'PASSWORD_BREACH_URL',
  'PASSWORD_EXACT',
  'PASSWORD_MUST_DIFFER',
  'JWT_PRIVATE_KEY',
] as const;

/** A host application may use these names itself, so `createAuth` wants the prefix on them. */
const OWN_NAMES = [...PROTECTIVE_NAMES, ...BRAND_NAMES, 'JWT_PUBLIC_KEYS'] as const;

/** Other programs that share a `.env` often have these, and ignoring one only leaves a feature off. */
const COMMON_NAMES = ['ENCRYPTION_KEY', 'JWT_PRIVATE_KEY', 'JWT_PUBLIC_KEYS', ...BRAND_NAMES];

const SECRET_NAMES = [
  'MONGO_URL',
  'MONGO_URI',
  'MONGODB_URI',
  'SMTP_URL',
  'JWT_PREVIOUS_SECRETS',
  'JWT_PRIVATE_KEY',
  'ENCRYPTION_KEY',
  'ENCRYPTION_PREVIOUS_KEYS',
] as const;

export const PREFIX = 'GALLETA_';

/** After a secret's name, it names a file that holds the value. */
export const FILE_SUFFIX = '_FILE';

type OrItsFile<Name extends string> =
  Name | `${Extract<Name, (typeof SECRET_NAMES)[number] | `${string}_SECRET`>}_FILE`;

export type SettingName = (typeof SHARED_NAMES | typeof OWN_NAMES)[number];

/** Settings by name, written as they would be in `.env`. */
export type Environment<Name extends string = string> = Partial<
  Record<OrItsFile<Name> | `GALLETA_${OrItsFile<Name>}`, string | number | boolean | undefined>
>;

/** A feature's names, in the same lists as the core's. */
export interface NameLists<Name extends string = string> {
  own: readonly Name[];
  shared?: readonly Name[];
  common?: readonly Name[];
  /** Those of `own` that protect something. A host that leaves out the prefix is warned. */
  protective?: readonly Name[];
  /** Those that may be given as a file, besides any that ends in `_SECRET`. */
  secret?: readonly Name[];
  /** For names that hold a word of the operator's. */
  pattern?: RegExp;
}

export interface SettingNames extends Record<'own' | 'shared' | 'common' | 'all', string[]> {
  isKnown: (name: string) => boolean;
  isShared: (name: string) => boolean;
  isSecret: (name: string) => boolean;
  isProtective: (name: string) => boolean;
}

/** The core's names, with those of these features. */
export function settingNamesOf(features: readonly { settingNames?: NameLists }[]): SettingNames {
  const lists: NameLists[] = [
    {
      own: OWN_NAMES,
      shared: SHARED_NAMES,
      common: COMMON_NAMES,
      protective: PROTECTIVE_NAMES,
      secret: SECRET_NAMES,
    },
    ...features.flatMap(({ settingNames }) => settingNames ?? []),
  ];
  const joined = (list: 'own' | 'shared' | 'common' | 'protective' | 'secret'): string[] =>
    lists.flatMap((each) => each[list] ?? []);
  const [own, shared] = [joined('own'), joined('shared')];
  const all = [...shared, ...own];
  const isSetting = (name: string): boolean =>
    all.includes(name) || lists.some(({ pattern }) => pattern?.test(name));
  const isSecret = (name: string): boolean =>
    joined('secret').includes(name) || (name.endsWith('_SECRET') && isSetting(name));
  return {
    own,
    shared,
    all,
    common: joined('common'),
    isKnown: (name) =>
      isSetting(name) ||
      (name.endsWith(FILE_SUFFIX) && isSecret(name.slice(0, -FILE_SUFFIX.length))),
    isSecret,
    isShared: (name) => shared.includes(name),
    isProtective: (name) => joined('protective').includes(name),
  };
}
