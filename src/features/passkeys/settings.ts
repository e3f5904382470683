import type { Config } from '../../config/config';
import type { SettingReader } from '../../config/reader';
import { badSetting } from '../../config/reader';
import { coversHost } from '../../config/web';

export type PasskeySetting = 'PASSKEY_DOMAIN';

export interface PasskeySettings {
  /** The relying party's id. */
  domain: string;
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
  return { domain };
}
