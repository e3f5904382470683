import { once } from 'node:events';
import { createServer } from 'node:http';
import { causeOf } from '../../errors';
import type { Parts } from '../../parts';
import { reportMetrics } from './report';

const CONTENT_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

/** Serves /metrics, and gives a way to stop. A busy port stops nothing else. */
export async function serveMetrics(
  parts: Parts,
  { port, host }: { port: number; host: string },
): Promise<() => void> {
  const { logger } = parts;
  const server = createServer((req, res) => {
    if (req.method !== 'GET' || req.url?.split('?')[0] !== '/metrics') {
      res.writeHead(404).end();
      return;
    }
    reportMetrics(parts).then(
      (text) => res.writeHead(200, { 'Content-Type': CONTENT_TYPE }).end(text),
      (error: unknown) => {
        logger.error(`Could not report metrics: ${causeOf(error)}`);
        res.writeHead(500).end();
      },
    );
  }).unref();
  try {
    await once(server.listen(port, host), 'listening');
    logger.info(`Metrics: /metrics on port ${port} of ${host}`);
  } catch (error) {
    logger.error(`No metrics are served (see METRICS_PORT and METRICS_HOST): ${causeOf(error)}`);
  }
  return () => {
    server.close().closeAllConnections();
  };
}
