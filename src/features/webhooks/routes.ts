import { z } from 'zod';
import { sendMessage, sendPage } from '../../controllers/reply';
import { message, page } from '../../dto/envelopes';
import { page as paging } from '../../dto/input';
import { iso } from '../../dto/output';
import { NEVER, type Delivery } from '../../models/records';
import { get, post, type Route, type Tag } from '../../routes/route';
import type { Outbox } from './outbox';

const tag: Tag = ['Webhooks', 'The audit events that the receiver has not yet taken'];

const failedDelivery = z.object({
  _id: z.string().meta({ description: 'The webhook-id, which is also the id of the audit event' }),
  type: z.string(),
  body: z.record(z.string(), z.unknown()),
  failures: z.number(),
  lastError: z.string().nullable(),
  lastTriedAt: z.iso.datetime().nullable(),
  nextTryAt: z.iso.datetime().nullable().meta({ description: 'Null after the last try' }),
});

function toFailedDelivery(delivery: Delivery): z.infer<typeof failedDelivery> {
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

export function webhookRoutes(outbox: Outbox): Route[] {
  return [
    get('/api/audit/webhooks', {
      summary: 'List the failed deliveries, newest first',
      tag,
      needs: 'VIEW_AUDIT',
      input: paging,
      from: 'filters',
      reply: page(failedDelivery),
      async handle({ res, input }) {
        sendPage(res, await outbox.listFailed(input.limit, input.cursor), toFailedDelivery);
      },
    }),
    post('/api/audit/webhooks/:id/resend', {
      summary: 'Send a delivery again now',
      tag,
      needs: 'MANAGE_USERS',
      errors: ['NOT_FOUND'],
      reply: message,
      async handle({ res, param, caller }) {
        await outbox.resend(caller, param);
        sendMessage(res, 'The delivery is being sent again');
      },
    }),
  ];
}
