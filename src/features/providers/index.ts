import type { Feature } from '../../feature';
import {
  providerSettingNames,
  readProviders,
  type ProviderConfig,
  type ProviderSetting,
} from './settings';

export const providers: Feature<ProviderConfig[], ProviderSetting> = {
  name: 'providers',
  settingNames: providerSettingNames,
  readSettings: readProviders,
  rules: (configs) => ({ providerNames: configs.map(({ name }) => name) }),
  start: async (services, configs) =>
    configs.length > 0 ? (await import('./start')).start(services, configs) : undefined,
  loadUi: () => import('./ui'),
  loadCheck: () => import('./check'),
};
