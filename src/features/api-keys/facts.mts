import type { ApiKey } from '../../browser/client/types.mjs';
import { formatTime, t, usage } from '../../browser/ui/texts.mjs';

export const keyFacts = (key: ApiKey): (string | null)[] => [
  key.permissions && (key.permissions.join(', ') || t('noPermissions')),
  ...usage(key),
  key.expiresAt && t('until', { time: formatTime(key.expiresAt) }),
];
