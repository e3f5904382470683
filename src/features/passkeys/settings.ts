import type { Config } from '../../config/config';
import { badSetting, type SettingReader } from '../../config/reader';
import { isLoopback } from '../../lib/addresses';
import { coversHost } from '../../lib/domains';

export type PasskeySetting = 'PASSKEY_DOMAIN' | 'PASSKEY_ORIGINS';

export interface PasskeySettings {
  /** The relying party's id. */
  domain: string;
  /** Beside those that CORS trusts, as `plainOrigin` spells them. */
  origins: string[];
}

const ANDROID = 'android:apk-key-hash:';

/** An Android app's hash in base64url, also from plain base64 or the hex that keytool prints. */
export function plainOrigin(origin: string): string {
  if (!origin.startsWith(ANDROID)) return origin;
  const hash = origin.slice(ANDROID.length);
  if (/^([\da-f]{2}:?){32}$/i.test(hash)) {
    return ANDROID + Buffer.from(hash.replaceAll(':', ''), 'hex').toString('base64url');
  }
  return (
    ANDROID +
    hash
      .replaceAll('+', '-')
      .replaceAll('/', '_')
      .replace(/={1,2}$/, '')
  );
}

function readOrigin(typed: string): string {
  const origin = plainOrigin(typed);
  if (/^(android:apk-key-hash:|[a-z-]+-extension:\/\/)[\w-]+$/.test(origin)) return origin;
  const url = URL.canParse(origin) && !origin.includes('*') ? new URL(origin) : undefined;
  const isSecure =
    url?.protocol === 'https:' || (url?.protocol === 'http:' && isLoopback(url.hostname));
  if (isSecure && url.href === `${url.origin}/`) return url.origin;
  throw badSetting(
    'PASSKEY_ORIGINS',
    `must list origins such as https://app.example.com or ${ANDROID}HASH`,
  );
}

export function readPasskeySettings(
  read: SettingReader<PasskeySetting>,
  { web }: Config,
): PasskeySettings {
  const { hostname } = new URL(web.publicUrl);
  const domain = read.text('PASSKEY_DOMAIN')?.toLowerCase().replace(/^\./, '') ?? hostname;
  if (!coversHost(domain, hostname)) {
    throw badSetting('PASSKEY_DOMAIN', `must be ${hostname} or a parent domain that you own`);
  }
  return { domain, origins: read.list('PASSKEY_ORIGINS').map(readOrigin) };
}
