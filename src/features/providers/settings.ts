import type { NameLists } from '../../config/names';
import { badSetting, type SettingReader } from '../../config/reader';
import { isLoopback } from '../../lib/addresses';

const PARTS = [
  'CLIENT_ID',
  'CLIENT_SECRET',
  'ISSUER',
  'LABEL',
  'AUTH_METHOD',
  'SCOPE',
  'PARAMS',
  'ID_TOKEN_ALG',
] as const;
type Part = (typeof PARTS)[number];
export type ProviderSetting = 'PROVIDERS' | `PROVIDER_${string}_${Part}`;

export const providerSettingNames: NameLists<ProviderSetting> = {
  own: ['PROVIDERS'],
  common: ['PROVIDERS'],
  pattern: new RegExp(`^PROVIDER_\\w+_(${PARTS.join('|')})$`),
};

export type AuthMethod = 'basic' | 'post';

export interface ProviderConfig {
  /** In routes. */
  name: string;
  label: string;
  issuer: string;
  clientId: string;
  /** A public client has none. */
  clientSecret: string | undefined;
  /** How the secret is sent. Unset, it is found out. */
  authMethod: AuthMethod | undefined;
  scope: string | undefined;
  /** More of the authorization query. */
  params: [string, string][];
  /** Unset, any that the provider lists and has a public key for. */
  idTokenAlg: string | undefined;
}

const PRESETS: Record<string, { label: string; issuer: string } | undefined> = {
  google: { label: 'Google', issuer: 'https://accounts.google.com' },
  github: { label: 'GitHub', issuer: 'https://github.com' },
  microsoft: { label: 'Microsoft', issuer: 'https://login.microsoftonline.com/common/v2.0' },
};

export const isSafeEndpoint = ({ protocol, hostname }: URL): boolean =>
  protocol === 'https:' || (protocol === 'http:' && isLoopback(hostname));

const ALGORITHMS = [
  ...['RS', 'PS', 'ES', 'HS'].flatMap((family) =>
    [256, 384, 512].map((bits) => `${family}${bits}`),
  ),
  'EdDSA',
  'Ed25519',
];

/** The flow's safety rests on these, and the last two would override the others. */
const OWN_PARAMS =
  /^(response_type|client_id|redirect_uri|scope|state|nonce|code_challenge(_method)?|request(_uri)?)$/;

type Reader = SettingReader<ProviderSetting>;

function readAuthMethod(read: Reader, setting: ProviderSetting): AuthMethod | undefined {
  // A provider's console calls them client_secret_basic and client_secret_post.
  const method = read
    .text(setting)
    ?.toLowerCase()
    .replace(/^client_secret_/, '');
  if (method === undefined || method === 'basic' || method === 'post') return method;
  throw badSetting(setting, 'must be basic or post');
}

function readParams(read: Reader, setting: ProviderSetting): [string, string][] {
  const params = [...new URLSearchParams(read.text(setting))].map(
    ([name, value]): [string, string] => [name.trim(), value.trim()],
  );
  for (const [name, value] of params) {
    if (!/^[\w.:-]+$/.test(name) || !value) {
      throw badSetting(setting, 'must be a query such as prompt=select_account&hd=example.com');
    }
    if (OWN_PARAMS.test(name)) {
      throw badSetting(
        setting,
        `cannot set ${name}${name === 'scope' ? `; use ${setting.replace(/PARAMS$/, 'SCOPE')}` : ''}`,
      );
    }
    if (name === 'response_mode' && value !== 'query' && value !== 'form_post') {
      throw badSetting(setting, 'can set response_mode only to query or form_post');
    }
  }
  return params;
}

function readAlgorithm(read: Reader, setting: ProviderSetting): string | undefined {
  const typed = read.text(setting)?.toLowerCase();
  const algorithm = ALGORITHMS.find((known) => known.toLowerCase() === typed);
  if (typed && !algorithm) throw badSetting(setting, `must be one of: ${ALGORITHMS.join(', ')}`);
  return algorithm;
}

export const providerSetting = (name: string, part: Part): ProviderSetting =>
  `PROVIDER_${name.toUpperCase().replaceAll('-', '_')}_${part}`;

function readProvider(read: Reader, name: string): ProviderConfig {
  if (!/^[a-z][a-z\d_-]{0,30}$/.test(name)) {
    throw badSetting('PROVIDERS', 'must list names such as google,github,acme');
  }
  const settingOf = (part: Part): ProviderSetting => providerSetting(name, part);
  const clientId = read.text(settingOf('CLIENT_ID'));
  // People often copy the address of the discovery document.
  const issuer =
    read.text(settingOf('ISSUER'))?.replace(/\/\.well-known\/openid-configuration$/, '') ??
    PRESETS[name]?.issuer;
  if (!clientId || !issuer) {
    throw badSetting(
      'PROVIDERS',
      `lists ${name}, which needs ${settingOf(clientId ? 'ISSUER' : 'CLIENT_ID')}`,
    );
  }
  if (!URL.canParse(issuer) || !isSafeEndpoint(new URL(issuer))) {
    throw badSetting(
      settingOf('ISSUER'),
      'must be an https URL; plain http will do only on loopback',
    );
  }
  const label =
    read.text(settingOf('LABEL')) ??
    PRESETS[name]?.label ??
    name.charAt(0).toUpperCase() + name.slice(1);
  const clientSecret = read.text(settingOf('CLIENT_SECRET'));
  const authMethod = readAuthMethod(read, settingOf('AUTH_METHOD'));
  const idTokenAlg = readAlgorithm(read, settingOf('ID_TOKEN_ALG'));
  if (!clientSecret && (authMethod || idTokenAlg?.startsWith('HS'))) {
    throw badSetting(
      settingOf(authMethod ? 'AUTH_METHOD' : 'ID_TOKEN_ALG'),
      `needs ${settingOf('CLIENT_SECRET')}`,
    );
  }
  const scope = read.list(settingOf('SCOPE')).join(' ').replace(/\s+/g, ' ') || undefined;
  if (scope && /[^ -~]|["\\]/.test(scope)) {
    throw badSetting(settingOf('SCOPE'), 'must list scopes such as openid email profile');
  }
  const params = readParams(read, settingOf('PARAMS'));
  return { name, label, issuer, clientId, clientSecret, authMethod, scope, params, idTokenAlg };
}

export const readProviders = (read: Reader): ProviderConfig[] =>
  [...new Set(read.list('PROVIDERS').map((name) => name.toLowerCase()))].map((name) =>
    readProvider(read, name),
  );
