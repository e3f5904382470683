import { causeOf, propertyOf } from '../../errors';
import type { Background } from '../../lib/background';
import { DAY, SECOND, type Clock } from '../../lib/clock';
import { creationTimeOf } from '../../lib/ids';
import type { Logger } from '../../lib/logger';
import { NEVER, type Delivery } from '../../models/records';
import type { DeliveryRepository } from '../../repositories/store';
import { JobQueue } from '../../services/job-queue';
import type { Metrics } from '../../services/metrics';
import { send } from './send';
import type { WebhookSettings } from './settings';

/** 28 hours in all. */
const RETRY_AFTER_SECONDS = [2, 8, 30, 120, 600, 1800, 3600, 7200, 14_400, 28_800, 43_200];
const MAX_CAUSE_LENGTH = 200;

interface Dependencies {
  deliveries: DeliveryRepository;
  settings: WebhookSettings;
  background: Background;
  metrics: Metrics;
  clock: Clock;
  logger: Logger;
}

/** In seconds. Tries by hand use up the list sooner, and must not cost an event its day. */
function delayAfter({ id, failures }: Delivery, now: number): number | undefined {
  const isYoung = now - creationTimeOf(id) < DAY;
  return RETRY_AFTER_SECONDS[failures] ?? (isYoung ? RETRY_AFTER_SECONDS.at(-1) : undefined);
}

/** Sends what is queued, and decides when a failure is tried again. */
export class Sender {
  readonly queue: JobQueue<Delivery>;

  constructor(private readonly deps: Dependencies) {
    this.queue = new JobQueue({
      ...deps,
      name: 'Sending webhooks',
      jobs: deps.deliveries,
      deliver: (delivery) => send(delivery, deps.settings, deps.clock.now()),
      afterFailure: (delivery, error) => this.afterFailure(delivery, error),
    });
  }

  private async afterFailure(delivery: Delivery, error: unknown): Promise<number | undefined> {
    const { deliveries, clock, logger } = this.deps;
    const time = clock.now();
    // For a name with several addresses, Node gives a code and no message.
    const cause = (causeOf(error).trim() || String(propertyOf(error, 'code'))).slice(
      0,
      MAX_CAUSE_LENGTH,
    );
    const delay = delayAfter(delivery, time);
    this.deps.metrics.webhooks.failures++;
    await deliveries.update(delivery.id, {
      dueAt: delay ? time + delay * SECOND : NEVER,
      failures: delivery.failures + 1,
      lastFailure: { time, cause },
    });

    const name = `The ${delivery.action} webhook ${delivery.id}`;
    if (delay) logger.warn(`${name} failed, trying again in ${delay} s: ${cause}`);
    else logger.error(`${name} failed, and now waits for an administrator: ${cause}`);
    return delay && delay * SECOND;
  }
}
