import type { Feature } from '../../feature';
import { HOUR } from '../../lib/clock';
import { accessLifetimeOf } from '../../services/sessions/validity';

export const impersonation: Feature<boolean, 'IMPERSONATION'> = {
  name: 'impersonation',
  settingNames: { own: ['IMPERSONATION'] },
  readSettings: (read) => read.flag('IMPERSONATION', false),
  rules(isOn, config) {
    const accessLifetime = accessLifetimeOf('web', config);
    const impersonation = { accessLifetime, maxLifetime: HOUR, mayChangeAuthority: false };
    return isOn ? { sessionKinds: { impersonation } } : {};
  },
  start: async (services, isOn) => (isOn ? (await import('./start')).start(services) : undefined),
  loadUi: () => import('./ui'),
};
