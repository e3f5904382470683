import type { Feature } from '../../feature';

export const captcha: Feature<{ isOn: boolean }, 'CAPTCHA'> = {
  name: 'captcha',
  settingNames: { own: ['CAPTCHA'], protective: ['CAPTCHA'], common: ['CAPTCHA'] },
  readSettings: (read) => ({ isOn: read.flag('CAPTCHA', false) }),
  start: async (services, { isOn }) =>
    isOn ? (await import('./routes')).start(services) : undefined,
};
