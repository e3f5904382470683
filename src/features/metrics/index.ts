import type { Feature } from '../../feature';

const NAMES = ['METRICS_PORT', 'METRICS_HOST'] as const;

export const metrics: Feature<{ port: number; host: string }, (typeof NAMES)[number]> = {
  name: 'metrics',
  settingNames: { own: NAMES, common: NAMES },
  readSettings: (read) => ({
    port: read.integer('METRICS_PORT', 0, 0, 65535),
    host: read.text('METRICS_HOST') ?? '127.0.0.1',
  }),
  // Port 0 means off.
  start: async (services, address) =>
    address.port ? (await import('./server')).metricsServer(services, address) : undefined,
};
