import type { Services } from '../../container';
import { causeOf, propertyOf } from '../../errors';
import { DAY, SECOND } from '../../lib/clock';
import { creationTimeOf } from '../../lib/ids';
import { NEVER, type Delivery } from '../../models/records';
import { JobQueue } from '../../services/job-queue';
import { send } from './send';
import type { WebhookSettings } from './settings';

/** 28 hours in all. */
const RETRY_AFTER_SECONDS = [2, 8, 30, 120, 600, 1800, 3600, 7200, 14_400, 28_800, 43_200];
const MAX_CAUSE_LENGTH = 200;

/** In seconds. Tries by hand use up the list sooner, and must not cost an event its day. */
function delayAfter({ id, failures }: Delivery, now: number): number | undefined {
  const isYoung = now - creationTimeOf(id) < DAY;
  return RETRY_AFTER_SECONDS[failures] ?? (isYoung ? RETRY_AFTER_SECONDS.at(-1) : undefined);
}

/** Sends what is queued, and decides when a failure is tried again. */
export function createSender(
  { store, background, metrics, clock, logger }: Services,
  settings: WebhookSettings,
): JobQueue<Delivery> {
  async function afterFailure(delivery: Delivery, error: unknown): Promise<number | undefined> {
    const time = clock.now();
    // For a name with several addresses, Node gives a code and no message.
    const cause = (causeOf(error).trim() || String(propertyOf(error, 'code'))).slice(
      0,
      MAX_CAUSE_LENGTH,
    );
    const delay = delayAfter(delivery, time);
    metrics.webhooks.failures++;
    await store.deliveries.update(delivery.id, {
      dueAt: delay ? time + delay * SECOND : NEVER,
      failures: delivery.failures + 1,
      lastFailure: { time, cause },
    });

    const name = `The ${delivery.action} webhook ${delivery.id}`;
    if (delay) logger.warn(`${name} failed, trying again in ${delay} s: ${cause}`);
    else logger.error(`${name} failed, and now waits for an administrator: ${cause}`);
    return delay && delay * SECOND;
  }

  return new JobQueue({
    name: 'Sending webhooks',
    jobs: store.deliveries,
    deliver: (delivery) => send(delivery, settings, clock.now()),
    afterFailure,
    background,
    clock,
  });
}
