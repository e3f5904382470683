import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import type { Delivery } from '../../models/records';
import type { DeliveryRepository } from '../../repositories/store';
import type { Actor, AuditLog } from '../../services/audit/audit-log';
import type { JobQueue } from '../../services/job-queue';
import { pageOf, type Page } from '../../services/paging';
import type { FailureSearch } from './dto';

interface Dependencies {
  deliveries: DeliveryRepository;
  queue: JobQueue<Delivery>;
  audit: AuditLog;
  clock: Clock;
}

/** What administrators do about the deliveries that have failed. */
export class Failures {
  constructor(private readonly deps: Dependencies) {}

  async list({ cursor, limit }: FailureSearch): Promise<Page<Delivery>> {
    const query = { beforeId: cursor, limit: limit + 1, onlyFailed: true };
    return pageOf(await this.deps.deliveries.list(query), limit);
  }

  async resend(actor: Actor, id: string): Promise<void> {
    const { deliveries, queue, audit, clock } = this.deps;
    if (!(await deliveries.update(id, { dueAt: clock.now() }))) {
      throw new ApiError('NOT_FOUND', { message: 'No such delivery is waiting' });
    }
    queue.wake();
    await audit.record('webhook.resent', actor, undefined, { delivery: id });
  }
}
