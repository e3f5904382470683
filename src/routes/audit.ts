import { sendPage } from '../controllers/reply';
import { page } from '../dto/envelopes';
import { auditSearch } from '../dto/input';
import { auditEvent, toAuditEvent } from '../dto/output';
import type { Parts } from '../wiring';
import { get, type Route } from './route';

export function auditRoutes({ audit }: Parts): Route[] {
  return [
    get('/api/audit', {
      summary: 'Search the audit log, newest first',
      needs: 'VIEW_AUDIT',
      input: auditSearch,
      from: 'filters',
      reply: page(auditEvent),
      async handle({ res, input }) {
        sendPage(res, await audit.search(input), toAuditEvent);
      },
    }),
  ];
}
