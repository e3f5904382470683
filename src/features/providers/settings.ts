import type { NameLists } from '../../config/names';
import { badSetting, type SettingReader } from '../../config/reader';
import { isLoopback } from '../../lib/addresses';

const PARTS = ['CLIENT_ID', 'CLIENT_SECRET', 'ISSUER', 'LABEL'] as const;
type Part = (typeof PARTS)[number];
export type ProviderSetting = 'PROVIDERS' | `PROVIDER_${string}_${Part}`;

export const providerSettingNames: NameLists<ProviderSetting> = {
  own: ['PROVIDERS'],
  common: ['PROVIDERS'],
  pattern: new RegExp(`^PROVIDER_\\w+_(${PARTS.join('|')})$`),
};

export interface ProviderConfig {
  /** In routes. `github` and `microsoft` also choose how it is spoken to. */
  name: string;
  label: string;
  issuer: string;
  clientId: string;
  /** A public client has none. */
  clientSecret: string | undefined;
}

const PRESETS: Record<string, { label: string; issuer: string } | undefined> = {
  google: { label: 'Google', issuer: 'https://accounts.google.com' },
  github: { label: 'GitHub', issuer: 'https://github.com' },
  microsoft: { label: 'Microsoft', issuer: 'https://login.microsoftonline.com/common/v2.0' },
};

export const isSafeEndpoint = ({ protocol, hostname }: URL): boolean =>
  protocol === 'https:' || (protocol === 'http:' && isLoopback(hostname));

function readProvider(read: SettingReader<ProviderSetting>, name: string): ProviderConfig {
  if (!/^[a-z][a-z\d_-]{0,30}$/.test(name)) {
    throw badSetting('PROVIDERS', 'must list names such as google,github,acme');
  }
  const settingOf = (part: Part): ProviderSetting =>
    `PROVIDER_${name.toUpperCase().replaceAll('-', '_')}_${part}`;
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
  return { name, label, issuer, clientId, clientSecret: read.text(settingOf('CLIENT_SECRET')) };
}

export const readProviders = (read: SettingReader<ProviderSetting>): ProviderConfig[] =>
  [...new Set(read.list('PROVIDERS').map((name) => name.toLowerCase()))].map((name) =>
    readProvider(read, name),
  );
