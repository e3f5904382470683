import type { Feature } from '../../feature';
import type { SessionTerms } from '../../models/session-kinds';
import { TerminalController } from './controller';
import { look } from './look';
import { pinEvents, pinSecret } from './pin';
import { pinRoute, terminalRoutes } from './routes';

export const terminal: Feature<SessionTerms | undefined, 'PIN_SESSIONS' | 'PIN_TOKEN_TTL'> = {
  name: 'terminal',
  look,
  auditActions: ['pin.changed', 'pin.locked'],
  settingNames: { own: ['PIN_SESSIONS'], protective: ['PIN_SESSIONS'], shared: ['PIN_TOKEN_TTL'] },
  readSettings(read) {
    const accessLifetime = read.duration('PIN_TOKEN_TTL', '1m');
    const powers = read.choice('PIN_SESSIONS', ['full', 'limited', 'off'], 'full');
    return powers === 'off' ? undefined : { accessLifetime, mayChangeAuthority: powers === 'full' };
  },
  start: ({ store, audit, policy, signingIn: { passwords }, people: { selfService } }, terms) => ({
    view: terms && {},
    sessionKinds: { terminal: terms },
    events: pinEvents,
    http(web) {
      const pin = pinSecret(store.users, audit);
      const controller = new TerminalController({ ...web, passwords, selfService, policy, pin });
      if (!terms) return { routes: [pinRoute(controller)] };
      return {
        routes: [...terminalRoutes(controller), pinRoute(controller)],
        entrances: { terminal: controller.enter },
      };
    },
  }),
};
