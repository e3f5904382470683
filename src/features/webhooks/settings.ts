import type { Config } from '../../config/config';
import type { NameLists } from '../../config/names';
import { badSetting, type SettingReader } from '../../config/reader';
import { isLoopback } from '../../lib/addresses';
import { AUDIT_ACTIONS } from '../../models/audit-actions';

export type WebhookSetting = 'WEBHOOK_URL' | 'WEBHOOK_SECRET' | 'WEBHOOK_EVENTS';

export const settingNames: NameLists<WebhookSetting> = {
  own: ['WEBHOOK_URL', 'WEBHOOK_SECRET', 'WEBHOOK_EVENTS'],
  // A shared `.env` may have these for a chat or a payment service.
  common: ['WEBHOOK_URL', 'WEBHOOK_SECRET'],
  secret: ['WEBHOOK_URL'],
};

export interface WebhookSettings {
  /** It may hold a password or a token, so only its origin is ever shown. */
  url: URL;
  /** Each one signs, so that a receiver can go from one to the next. */
  keys: Buffer[];
  actions: Set<string>;
}

const DEFAULT_EVENTS = 'user.*,email.*';
const MIN_KEY_BYTES = 24;

function keyOf(secret: string): Buffer {
  const key = Buffer.from(/^whsec_([A-Za-z\d+/]+)={0,2}$/.exec(secret)?.[1] ?? '', 'base64');
  if (key.length >= MIN_KEY_BYTES) return key;
  throw badSetting(
    'WEBHOOK_SECRET',
    `must be whsec_ and at least ${MIN_KEY_BYTES} bytes in base64. Make one with: echo "whsec_$(openssl rand -base64 32)"`,
  );
}

function actionsMatching(pattern: string): string[] {
  const matches = AUDIT_ACTIONS.filter((action) =>
    pattern.endsWith('*') ? action.startsWith(pattern.slice(0, -1)) : action === pattern,
  );
  if (matches.length > 0) return matches;
  throw badSetting(
    'WEBHOOK_EVENTS',
    `must list audit actions, such as user.deleted or user.*, and none matches ${JSON.stringify(pattern)}`,
  );
}

function assertLoginDecodes({ username, password }: URL): void {
  try {
    decodeURIComponent(`${username}:${password}`);
  } catch {
    throw badSetting('WEBHOOK_URL', 'must have %25 for each % in its user and password');
  }
}

/** Undefined where webhooks are off. */
export function readWebhookSettings(
  read: SettingReader<WebhookSetting>,
  config: Config,
): WebhookSettings | undefined {
  const url = read.url('WEBHOOK_URL', ['https:', 'http:'], 'https://app.example.com/webhooks');
  if (!url) return undefined;
  assertLoginDecodes(url);
  const wordsOf = (name: WebhookSetting, fallback = ''): string[] =>
    read.list(name, read.text(name) ?? fallback).flatMap((item) => item.split(/\s+/));

  const keys = wordsOf('WEBHOOK_SECRET').map(keyOf);
  if (keys.length === 0) throw badSetting('WEBHOOK_URL', 'needs WEBHOOK_SECRET, to sign with');
  const actions = wordsOf('WEBHOOK_EVENTS', DEFAULT_EVENTS).flatMap((pattern) =>
    actionsMatching(pattern.toLowerCase()),
  );
  if (actions.length === 0) throw badSetting('WEBHOOK_EVENTS', 'must list an audit action');
  if (config.isProduction && url.protocol === 'http:' && !isLoopback(url.hostname)) {
    config.warnings.push(
      'WEBHOOK_URL is not https, so the network can read the emails in each event',
    );
  }
  return { url, keys, actions: new Set(actions) };
}
