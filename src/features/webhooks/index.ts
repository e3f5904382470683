import type { Feature } from '../../feature';
import {
  readWebhookSettings,
  settingNames,
  type WebhookSetting,
  type WebhookSettings,
} from './settings';

export const webhooks: Feature<WebhookSettings | undefined, WebhookSetting> = {
  name: 'webhooks',
  settingNames,
  readSettings: readWebhookSettings,
  start: async (services, settings) =>
    settings && (await import('./start')).start(services, settings),
  loadUi: () => import('./ui'),
  loadCheck: () => import('./backlog'),
};
