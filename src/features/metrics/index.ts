import type { Feature } from '../../feature';
import { serveMetrics } from './server';

const NAMES = ['METRICS_PORT', 'METRICS_HOST'] as const;

export const metrics: Feature<{ port: number; host: string }, (typeof NAMES)[number]> = {
  name: 'metrics',
  settingNames: { own: NAMES, common: NAMES },
  readSettings: (read) => ({
    port: read.integer('METRICS_PORT', 0, 0, 65535),
    host: read.text('METRICS_HOST') ?? '127.0.0.1',
  }),
  // Port 0 means off.
  start: (parts, address) => (address.port ? { serve: () => serveMetrics(parts, address) } : {}),
};
