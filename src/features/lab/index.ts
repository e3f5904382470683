import type { Feature } from '../../feature';

export const lab: Feature<undefined, never> = {
  name: 'lab',
  start: async (services) =>
    services.config.unsafeDemo ? (await import('./start')).start(services) : undefined,
  loadCommands: () => import('./commands'),
};
