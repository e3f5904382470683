import proxyAddress from 'proxy-addr';
import { registrableDomainOf } from '../lib/domains';
import { readBrand, type Brand } from './brand';
import { readCookies, type CookieConfig } from './cookies';
import { badSetting, type SettingReader } from './reader';

export interface WebConfig {
  /** Without a slash at the end. */
  publicUrl: string;
  /** True when `PUBLIC_URL` is unset, and `publicUrl` is only the default. */
  isUrlGuessed: boolean;
  /** Without `PUBLIC_URL`, where others on the network reach `galleta serve`. */
  networkUrl?: string;
  /** True when `TRUST_PROXY` is unset. */
  isProxyUnknown: boolean;
  /** The path part of `publicUrl`: empty, or a prefix such as `/auth`. */
  publicPath: string;
  cookies: CookieConfig;
  brand: Brand;
  /** Whether a client that is no browser may get a token in a reply's body. */
  allowsTokenInBody: boolean;
  /** Those that `CORS_ORIGINS` lists and that are on another site than `publicUrl`. */
  foreignOrigins: string[];
  isTrustedOrigin: (origin: string) => boolean;
  isTrustedProxy: (address: string, hop: number) => boolean;
}

const LOCAL_ORIGIN = /^https?:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/;

export function readWeb(read: SettingReader, isProduction: boolean, port: number): WebConfig {
  const given = read.url('PUBLIC_URL', ['http:', 'https:'], 'https://auth.example.com');
  if (!given && isProduction) {
    throw badSetting('PUBLIC_URL', 'is required in production: the address that users open');
  }
  const url = given ?? new URL(`http://localhost:${port}`);
  const cookies = readCookies(read, url);
  const origins = read.list('CORS_ORIGINS').map(parseOrigin);
  const foreignOrigins = onOtherSites(origins, url);
  // A server on this machine answers to several names, so its URL does not settle its site.
  if (foreignOrigins[0] && cookies.sameSite !== 'none' && !LOCAL_ORIGIN.test(url.origin)) {
    throw badSetting(
      'CORS_ORIGINS',
      `lists ${foreignOrigins[0]}, which is another site than PUBLIC_URL; browsers keep its cookies only with COOKIE_SAMESITE=none and https`,
    );
  }
  const trusted = new Set([url.origin, ...origins.map(originOf)]);
  const trustsLocalhost = !isProduction && origins.length === 0;
  const publicPath = url.pathname.replace(/\/+$/, '');
  return {
    publicUrl: url.origin + publicPath,
    isUrlGuessed: !given,
    isProxyUnknown: !read.text('TRUST_PROXY'),
    publicPath,
    cookies,
    brand: readBrand(read),
    foreignOrigins,
    allowsTokenInBody: read.flag('TOKENS_IN_BODY', true),
    isTrustedOrigin: (origin) =>
      trusted.has(origin) || (trustsLocalhost && LOCAL_ORIGIN.test(origin)),
    isTrustedProxy: readTrustedProxies(read),
  };
}

// Not `url.origin`, which is "null" for an app's own scheme, as it is for any sandboxed frame.
const originOf = ({ protocol, host }: URL): string => `${protocol}//${host}`.toLowerCase();

const isWeb = ({ protocol }: URL): boolean => /^https?:$/.test(protocol);

function parseOrigin(text: string): URL {
  const url = URL.canParse(text) && !text.includes('*') ? new URL(text) : undefined;
  // Besides the web's, an app's own scheme, as in capacitor://localhost.
  const hasPages = url?.host && !/^(file|ftp|wss?|htt?ps?s?):$/.test(url.protocol);
  if (
    url &&
    (isWeb(url) || hasPages) &&
    url.href.replace(/\/$/, '').toLowerCase() === originOf(url)
  ) {
    return url;
  }
  throw badSetting(
    'CORS_ORIGINS',
    'must list origins such as https://app.example.com, separated by commas, with no path and no *',
  );
}

function onOtherSites(origins: URL[], publicUrl: URL): string[] {
  const siteOf = ({ protocol, hostname }: URL): string =>
    protocol + (registrableDomainOf(hostname) ?? hostname);
  return origins
    .filter((origin) => isWeb(origin) && siteOf(origin) !== siteOf(publicUrl))
    .map(originOf);
}

function readTrustedProxies(read: SettingReader): WebConfig['isTrustedProxy'] {
  const value = read.text('TRUST_PROXY') ?? 'off';
  if (/^(off|false|no|none)$/i.test(value)) return () => false;
  // "on" means one proxy. Trusting every hop would let a client choose its own address.
  const hops = /^(on|true|yes)$/i.test(value) ? 1 : Number(value);
  if (Number.isInteger(hops) && hops >= 0) return (_address, hop) => hop < hops;
  try {
    return proxyAddress.compile(read.list('TRUST_PROXY'));
  } catch {
    throw badSetting(
      'TRUST_PROXY',
      'must be a number of proxies, or addresses such as loopback,10.0.0.0/8',
    );
  }
}

/** Where the links in mail lead. */
export const siteOf = ({ networkUrl, publicUrl }: WebConfig): string => networkUrl ?? publicUrl;
