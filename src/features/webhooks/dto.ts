import { z } from 'zod';
import { page } from '../../dto/input';
import { iso, toAuditEvent } from '../../dto/output';
import { NEVER, type AuditEvent, type Delivery } from '../../models/records';

/** `data` is the event as the audit log shows it, and that holds no secret. */
export function bodyOf(event: AuditEvent): string {
  const data = toAuditEvent(event);
  return JSON.stringify({ type: data.action, timestamp: data.time, data });
}

export const failureSearch = page;

export type FailureSearch = z.infer<typeof failureSearch>;

export const failedDelivery = z.object({
  _id: z.string().meta({ description: 'The webhook-id, which is also the id of the audit event' }),
  type: z.string(),
  body: z.record(z.string(), z.unknown()),
  failures: z.number(),
  lastError: z.string().nullable(),
  lastTriedAt: z.iso.datetime().nullable(),
  nextTryAt: z.iso.datetime().nullable().meta({ description: 'Null after the last try' }),
});

export function toFailedDelivery(delivery: Delivery): z.infer<typeof failedDelivery> {
  const { lastFailure, dueAt } = delivery;
  return {
    _id: delivery.id,
    type: delivery.action,
    body: JSON.parse(delivery.body) as Record<string, unknown>,
    failures: delivery.failures,
    lastError: lastFailure?.cause ?? null,
    lastTriedAt: lastFailure && iso(lastFailure.time),
    nextTryAt: dueAt === NEVER ? null : iso(dueAt),
  };
}
