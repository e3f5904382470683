import type { Config } from '../../config/config';
import type { Background } from '../../lib/background';
import { DAY, HOUR, type Clock } from '../../lib/clock';
import { firstIdAt } from '../../lib/ids';
import type { Logger } from '../../lib/logger';
import type { AuditEvent, Delivery } from '../../models/records';
import type { DeliveryRepository } from '../../repositories/store';
import type { JobQueue } from '../../services/job-queue';
import type { Metrics } from '../../services/metrics';
import { bodyOf } from './dto';
import type { WebhookSettings } from './settings';

export const MAX_DELIVERIES = 100_000;
const TRIM_EVERY_ADDITIONS = 100;
const KEEP_ABANDONED = 30 * DAY;

interface Dependencies {
  deliveries: DeliveryRepository;
  queue: JobQueue<Delivery>;
  settings: WebhookSettings;
  config: Config;
  metrics: Metrics;
  background: Background;
  clock: Clock;
  logger: Logger;
}

/** Puts events in the queue, and keeps the queue within its bounds. */
export class Outbox {
  private additions = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly deps: Dependencies) {}

  add = async (event: AuditEvent): Promise<void> => {
    const { settings, deliveries, queue } = this.deps;
    const { id, action, time } = event;
    if (!settings.actions.has(action)) return;
    await deliveries.insert({
      id,
      action,
      body: bodyOf(event),
      failures: 0,
      dueAt: time,
      lastFailure: null,
    });
    queue.wake();
    if (this.additions++ % TRIM_EVERY_ADDITIONS === 0) this.trimSoon();
  };

  start(): void {
    this.timer = setInterval(this.trimSoon, HOUR).unref();
    this.deps.queue.start();
  }

  stop(): void {
    clearInterval(this.timer);
    this.deps.queue.stop();
  }

  private readonly trimSoon = (): void => {
    const { deliveries, config, metrics, background, clock, logger } = this.deps;
    background.run('Trimming the webhook queue', async () => {
      await deliveries.deleteAbandoned(
        firstIdAt(clock.now() - Math.min(KEEP_ABANDONED, config.lifetimes.audit)),
      );
      const dropped = await deliveries.keepNewest(MAX_DELIVERIES);
      metrics.webhooks.dropped += dropped;
      if (dropped === 0) return;

      logger.error(`The webhook queue is full, so its oldest ${dropped} were dropped`);
    });
  };
}
