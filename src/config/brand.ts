import { parseColor, type Color } from '../lib/colors';
import { localPath } from '../lib/return-path';
import { lengthOf, tidy } from '../lib/text';
import type { SettingName } from './names';
import { badSetting, type SettingReader } from './reader';

/** The host's name and look. Each address is a path from the site's root, or a whole URL. */
export interface Brand {
  name?: string;
  logo?: string;
  color?: Color;
  stylesheet?: string;
  /** Where a sign-in with no `next` ends. */
  home?: string;
}

const MAX_NAME_LENGTH = 100;

export const readBrand = (read: SettingReader): Brand => ({
  name: readName(read),
  logo: readAddress(read, 'APP_LOGO', '/logo.png'),
  color: readColor(read),
  stylesheet: readAddress(read, 'APP_STYLESHEET', '/auth.css'),
  home: readAddress(read, 'APP_HOME_URL', '/shop'),
});

function readName(read: SettingReader): string | undefined {
  const name = tidy(read.text('APP_NAME') ?? '');
  if (lengthOf(name) > MAX_NAME_LENGTH || /[\p{Cc}\p{Zl}\p{Zp}]/u.test(name)) {
    throw badSetting('APP_NAME', `must be one line of at most ${MAX_NAME_LENGTH} characters`);
  }
  return name || undefined;
}

function readColor(read: SettingReader): Color | undefined {
  // The first # belongs to the colour, and a later one starts a comment.
  const text = read.text('APP_COLOR')?.replace(/\s+#.*/s, '');
  if (text === undefined) return undefined;
  const color = parseColor(text);
  if (!color) throw badSetting('APP_COLOR', 'must be a colour such as "#0a7d55" or rgb(10,125,85)');
  return color;
}

function readAddress(read: SettingReader, name: SettingName, example: string): string | undefined {
  const text = read.text(name);
  if (text === undefined) return undefined;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // The origin goes into a Content-Security-Policy, and the address to every visitor.
  const isPlain =
    url && /^https?:\/\/[\w.:[\]-]+$/.test(url.origin) && url.href.startsWith(`${url.origin}/`);
  const address = isPlain ? url.href : localPath(text);
  if (address) return address;
  throw badSetting(
    name,
    `must be an address that a browser can open, such as ${example} or https://example.com${example}`,
  );
}
