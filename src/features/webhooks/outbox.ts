import type { Services } from '../../container';
import { toAuditEvent } from '../../dto/output';
import { ApiError } from '../../errors';
import { DAY, HOUR } from '../../lib/clock';
import { firstIdAt } from '../../lib/ids';
import type { AuditEvent, Delivery } from '../../models/records';
import type { Actor } from '../../services/audit/audit-log';
import type { JobQueue } from '../../services/job-queue';
import { pageOf, type Page } from '../../services/paging';
import type { WebhookSettings } from './settings';

export const MAX_DELIVERIES = 100_000;
const TRIM_EVERY_ADDITIONS = 100;
const KEEP_ABANDONED = 30 * DAY;

/** `data` is the event as the audit log shows it, and that holds no secret. */
function bodyOf(event: AuditEvent): string {
  const data = toAuditEvent(event);
  return JSON.stringify({ type: data.action, timestamp: data.time, data });
}

interface Dependencies extends Pick<
  Services,
  'store' | 'config' | 'metrics' | 'background' | 'clock' | 'logger' | 'audit'
> {
  queue: JobQueue<Delivery>;
  settings: WebhookSettings;
}

/** The stored queue of deliveries: it adds events, shows and resends failures, and bounds its size. */
export class Outbox {
  private additions = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly deps: Dependencies) {}

  add = async (event: AuditEvent): Promise<void> => {
    const { settings, store, queue } = this.deps;
    const { id, action, time } = event;
    if (!settings.actions.has(action)) return;
    await store.deliveries.insert({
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

  async listFailed(limit: number, cursor?: string): Promise<Page<Delivery>> {
    const query = { beforeId: cursor, limit: limit + 1, onlyFailed: true };
    return pageOf(await this.deps.store.deliveries.list(query), limit);
  }

  async resend(actor: Actor, id: string): Promise<void> {
    const { store, queue, audit, clock } = this.deps;
    if (!(await store.deliveries.update(id, { dueAt: clock.now() }))) {
      throw new ApiError('NOT_FOUND', { message: 'No such delivery is waiting' });
    }
    queue.wake();
    await audit.record('webhook.resent', actor, undefined, { delivery: id });
  }

  start(): void {
    this.timer = setInterval(this.trimSoon, HOUR).unref();
    this.deps.queue.start();
  }

  stop(): void {
    clearInterval(this.timer);
    this.deps.queue.stop();
  }

  private readonly trimSoon = (): void => {
    const { store, config, metrics, background, clock, logger } = this.deps;
    background.run('Trimming the webhook queue', async () => {
      await store.deliveries.deleteAbandoned(
        firstIdAt(clock.now() - Math.min(KEEP_ABANDONED, config.lifetimes.audit)),
      );
      const dropped = await store.deliveries.keepNewest(MAX_DELIVERIES);
      metrics.webhooks.dropped += dropped;
      if (dropped === 0) return;

      logger.error(`The webhook queue is full, so its oldest ${dropped} were dropped`);
    });
  };
}
