import { GalletaError, type ApiKey } from '../client.mjs';
import { byId } from './dom.mjs';

interface Texts {
  [key: string]: string | Texts | undefined;
}

const texts = JSON.parse(byId('texts').textContent) as Texts;

export function textIfAny(path: string): string | undefined {
  let found: Texts[string] = texts;
  for (const key of path.split('.')) found = typeof found === 'object' ? found[key] : undefined;
  return typeof found === 'string' ? found : undefined;
}

/** A text in the page's language, such as `t('lab.bytes', { count: 3 })`. */
export function t(path: string, values: Record<string, string | number | undefined> = {}): string {
  const text = textIfAny(path);
  if (text === undefined) throw new Error(`There is no text for ${path}`);
  return text.replace(/\{(\w+)\}/g, (_mark, name: string) => String(values[name]));
}

export function explain(error: unknown): string {
  if (error instanceof DOMException) {
    return t(
      error.name === 'InvalidStateError' ? 'errors.passkeyExists' : 'errors.passkeyCancelled',
    );
  }
  if (!(error instanceof GalletaError)) return t('errors.other');
  const { code, field = '', limit, retryAfter = 60 } = error;
  // The host application wrote these, for its own users.
  const hostSays =
    code === 'REFUSED' ? error.message : /^\S+ is not valid: (.+)/.exec(error.message)?.[1];
  if (hostSays) return hostSays;
  if (code === 'INVALID_FIELD' && limit) return t('errors.tooLong', { limit });
  if (code === 'INVALID_FIELD') return textIfAny(`errors.${field}`) ?? t('errors.INVALID_FIELD');
  if (code === 'CONFLICT' && field) return t('errors.taken');
  const key = textIfAny(`errors.${code}`) ? code : 'other';
  return t(`errors.${key}`, { limit, minutes: Math.ceil(retryAfter / 60) });
}

export const formatTime = (time: string): string =>
  new Date(time).toLocaleString(document.documentElement.lang, {
    dateStyle: 'medium',
    timeStyle: 'short',
  });

export const usage = ({
  createdAt,
  lastUsedAt,
}: {
  createdAt: string;
  lastUsedAt: string | null;
}): string[] => [
  t('added', { time: formatTime(createdAt) }),
  lastUsedAt ? t('lastUsed', { time: formatTime(lastUsedAt) }) : t('neverUsed'),
];

export const keyFacts = (key: ApiKey): (string | null)[] => [
  key.permissions && (key.permissions.join(', ') || t('noPermissions')),
  ...usage(key),
  key.expiresAt && t('until', { time: formatTime(key.expiresAt) }),
];

const PROGRAMS = {
  Edg: 'Edge',
  OPR: 'Opera',
  Firefox: 'Firefox',
  Chrome: 'Chrome',
  Safari: 'Safari',
};
const SYSTEMS = {
  Android: 'Android',
  iPhone: 'iPhone',
  iPad: 'iPad',
  Windows: 'Windows',
  'Mac OS': 'macOS',
  Linux: 'Linux',
};

export function deviceName(userAgent: string): string {
  const pick = (names: Record<string, string>): string | undefined =>
    Object.entries(names).find(([mark]) => userAgent.includes(mark))?.[1];
  const known = [pick(PROGRAMS), pick(SYSTEMS)].filter(Boolean).join(' · ');
  return known || userAgent.slice(0, 60) || t('unknownDevice');
}
