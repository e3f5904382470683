import { coversHost } from '../lib/domains';
import { ACCESS_COOKIES, KINDS, REFRESH_COOKIE } from '../models/session-kinds';
import { badSetting, type SettingReader } from './reader';

export interface CookieConfig {
  sameSite: 'lax' | 'strict' | 'none';
  secure: boolean;
  domain: string | undefined;
  /** The operator's own. The cookies for language and theme have no other. */
  prefix: string;
  /** What a cookie of ours is called in the browser. */
  nameOf: (name: string) => string;
  /** The cookies' path, given where the routes are mounted. */
  pathFor: (mountPath: string) => string;
}

const NAME = /^[\w.-]{1,64}$/;

function readNaming(
  read: SettingReader,
  setting: 'COOKIE_NAME' | 'COOKIE_PREFIX',
): string | undefined {
  const value = read.text(setting);
  if (value === undefined) return undefined;
  if (!NAME.test(value)) {
    throw badSetting(setting, 'must be up to 64 letters, digits, dots, _ or -');
  }
  // Browsers give these a meaning, and drop a cookie that does not live up to it.
  if (/^__(host|secure|http)-/i.test(value)) {
    throw badSetting(
      setting,
      'must not start with __Host- or __Secure-; set COOKIE_HOST_PREFIX=on',
    );
  }
  return value;
}

function readMainName(read: SettingReader): string {
  const name = readNaming(read, 'COOKIE_NAME') ?? KINDS.web.cookie;
  const others = [...ACCESS_COOKIES, REFRESH_COOKIE, 'unprotectedCookie'].filter(
    (other) => other !== KINDS.web.cookie,
  );
  if (others.includes(name) || name.startsWith('galleta_')) {
    throw badSetting(
      'COOKIE_NAME',
      `must not be ${others.join(', ')} or galleta_…, which are Galleta's other cookies`,
    );
  }
  return name;
}

export function readCookies(read: SettingReader, url: URL): CookieConfig {
  const secure = url.protocol === 'https:';
  const sameSite = read.choice('COOKIE_SAMESITE', ['lax', 'strict', 'none'], 'lax');
  if (sameSite === 'none' && !secure) {
    throw badSetting(
      'COOKIE_SAMESITE',
      'can be none only with an https PUBLIC_URL; browsers drop the cookie otherwise',
    );
  }
  const domain = read.text('COOKIE_DOMAIN')?.toLowerCase().replace(/^\./, '');
  if (domain && !coversHost(domain, url.hostname)) {
    throw badSetting(
      'COOKIE_DOMAIN',
      `must be ${url.hostname} or a parent domain that you own; browsers drop the cookie otherwise`,
    );
  }
  const hasPrefix = read.flag('COOKIE_HOST_PREFIX', false);
  if (hasPrefix && (!secure || domain)) {
    throw badSetting(
      'COOKIE_HOST_PREFIX',
      'needs an https PUBLIC_URL and no COOKIE_DOMAIN; browsers drop the cookie otherwise',
    );
  }
  const [prefix = '', mainName] = [readNaming(read, 'COOKIE_PREFIX'), readMainName(read)];
  const start = (hasPrefix ? '__Host-' : '') + prefix;
  const nameOf = (name: string): string => start + (name === KINDS.web.cookie ? mainName : name);
  return { sameSite, secure, domain, prefix, nameOf, pathFor: () => '/' };
}
