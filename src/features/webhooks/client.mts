import type { Connection } from '../../browser/client/connection.mjs';
import type { Page, Paging } from '../../browser/client/types.mjs';

/** A webhook that the receiver has not taken. */
export interface FailedDelivery {
  _id: string;
  type: string;
  body: { type: string; timestamp: string; data: Record<string, unknown> };
  failures: number;
  lastError: string | null;
  lastTriedAt: string | null;
  /** Null after the last try. */
  nextTryAt: string | null;
}

export interface WebhooksClient {
  /** For administrators. */
  webhooks: {
    failed(query?: Paging): Promise<Page<FailedDelivery>>;
    resend(id: string): Promise<void>;
  };
}

export function webhooksClient({ send, pageOf }: Connection): WebhooksClient {
  return {
    webhooks: {
      failed: (query) => pageOf('/api/audit/webhooks', query),
      resend: (id) => send('POST', `/api/audit/webhooks/${encodeURIComponent(id)}/resend`),
    },
  };
}
