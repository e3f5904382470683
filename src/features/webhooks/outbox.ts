import type { Background } from '../../lib/background';
import { DAY, HOUR, type Clock } from '../../lib/clock';
import { firstIdAt } from '../../lib/ids';
import type { Logger } from '../../lib/logger';
import type { AuditEvent, Delivery } from '../../models/records';
import type { DeliveryRepository } from '../../repositories/store';
import type { JobQueue } from '../../services/job-queue';
import { bodyOf } from './dto';

export const MAX_DELIVERIES = 100_000;
const TRIM_EVERY_ADDITIONS = 100;
const KEEP_ABANDONED = 30 * DAY;

interface Uses {
  deliveries: DeliveryRepository;
  queue: JobQueue<Delivery>;
  actions: Set<string>;
  auditRetention: number;
  background: Background;
  clock: Clock;
  logger: Logger;
}

/** Puts events in the queue, and keeps the queue within its bounds. */
export class Outbox {
  private additions = 0;
  private timer: NodeJS.Timeout | undefined;
  /** The events that this instance gave up for want of room. */
  dropped = 0;

  constructor(private readonly uses: Uses) {}

  add = async (event: AuditEvent): Promise<void> => {
    const { actions, deliveries, queue } = this.uses;
    const { id, action, time } = event;
    if (!actions.has(action)) return;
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
    this.uses.queue.start();
  }

  stop(): void {
    clearInterval(this.timer);
    this.uses.queue.stop();
  }

  private readonly trimSoon = (): void => {
    const { deliveries, auditRetention, background, clock, logger } = this.uses;
    background.run('Trimming the webhook queue', async () => {
      await deliveries.deleteAbandoned(
        firstIdAt(clock.now() - Math.min(KEEP_ABANDONED, auditRetention)),
      );
      const dropped = await deliveries.keepNewest(MAX_DELIVERIES);
      this.dropped += dropped;
      if (dropped === 0) return;

      logger.error(`The webhook queue is full, so its oldest ${dropped} were dropped`);
    });
  };
}
