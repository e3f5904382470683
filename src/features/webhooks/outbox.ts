import { causeOf } from '../../errors';
import type { Background } from '../../lib/background';
import { DAY, HOUR, SECOND, type Clock } from '../../lib/clock';
import { firstIdAt } from '../../lib/ids';
import type { Logger } from '../../lib/logger';
import type { AuditEvent, Delivery } from '../../models/records';
import type { DeliveryRepository } from '../../repositories/store';
import type { JobQueue } from '../../services/job-queue';
import { bodyOf } from './dto';

export const MAX_DELIVERIES = 100_000;
const TRIM_EVERY_ADDITIONS = 100;
const KEEP_ABANDONED = 30 * DAY;
const MAX_UNSAVED = 1000;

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
  /** What the store did not take. The change itself is made, so its event is still owed. */
  private readonly unsaved = new Set<Delivery>();
  private additions = 0;
  private isSaving = false;
  private timers: NodeJS.Timeout[] = [];
  /** The events that this instance gave up for want of room. */
  dropped = 0;

  constructor(private readonly uses: Uses) {}

  add = async (event: AuditEvent): Promise<void> => {
    const { actions, logger } = this.uses;
    const { id, action, time } = event;
    if (!actions.has(action)) return;
    const delivery = {
      id,
      action,
      body: bodyOf(event),
      failures: 0,
      dueAt: time,
      lastFailure: null,
    };
    try {
      await this.save(delivery);
    } catch (error) {
      if (this.unsaved.size < MAX_UNSAVED) this.unsaved.add(delivery);
      else this.dropped++;
      logger.error(`Could not queue the ${action} webhook ${id}: ${causeOf(error)}`);
    }
  };

  start(): void {
    this.timers = [
      setInterval(() => void this.saveUnsaved(), 3 * SECOND).unref(),
      setInterval(this.trimSoon, HOUR).unref(),
    ];
    this.uses.queue.start();
  }

  async stop(): Promise<void> {
    for (const timer of this.timers) clearInterval(timer);
    this.uses.queue.stop();
    await this.saveUnsaved();
  }

  private async save(delivery: Delivery): Promise<void> {
    await this.uses.deliveries.insert(delivery);
    this.uses.queue.wake();
    if (this.additions++ % TRIM_EVERY_ADDITIONS === 0) this.trimSoon();
  }

  private async saveUnsaved(): Promise<void> {
    if (this.isSaving) return;
    this.isSaving = true;
    try {
      for (const delivery of this.unsaved) {
        await this.save(delivery);
        this.unsaved.delete(delivery);
      }
    } catch {
      // The store is still away, which is already in the log.
    } finally {
      this.isSaving = false;
    }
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
