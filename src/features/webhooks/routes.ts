import { message, page } from '../../dto/envelopes';
import { get, post, type Route, type Tag } from '../../routes/route';
import type { WebhooksController } from './controller';
import { failedDelivery, failureSearch } from './dto';

const tag: Tag = ['Webhooks', 'The audit events that the receiver has not yet taken'];

export function webhookRoutes(controller: WebhooksController): Route[] {
  return [
    get('/api/audit/webhooks', {
      summary: 'List the failed deliveries, newest first',
      tag,
      needs: 'VIEW_AUDIT',
      input: failureSearch,
      from: 'filters',
      reply: page(failedDelivery),
      handle: controller.list,
    }),
    post('/api/audit/webhooks/:id/resend', {
      summary: 'Send a delivery again now',
      tag,
      needs: 'MANAGE_USERS',
      errors: ['NOT_FOUND'],
      reply: message,
      handle: controller.resend,
    }),
  ];
}
