import type { Feature } from '../../feature';
import type { SessionTerms } from '../../models/session-kinds';
import { PinCheck } from './pin';
import { pinRoute, terminalRoutes } from './routes';
import { ui } from './ui';

export const terminal: Feature<SessionTerms | undefined, 'PIN_SESSIONS' | 'PIN_TOKEN_TTL'> = {
  name: 'terminal',
  settingNames: { own: ['PIN_SESSIONS'], protective: ['PIN_SESSIONS'], shared: ['PIN_TOKEN_TTL'] },
  readSettings(read) {
    const accessLifetime = read.duration('PIN_TOKEN_TTL', '1m');
    const powers = read.choice('PIN_SESSIONS', ['full', 'limited', 'off'], 'full');
    return powers === 'off' ? undefined : { accessLifetime, mayChangeAuthority: powers === 'full' };
  },
  rules: (terms) => ({ sessionKinds: { terminal: terms } }),
  start: (services, terms) => ({
    ui,
    view: terms && {},
    routes: (web) => [
      ...(terms ? terminalRoutes(new PinCheck(services), services.policy, web) : []),
      pinRoute(services.selfService),
    ],
  }),
};
