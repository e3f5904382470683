import type { AuditController } from '../controllers/audit';
import { page } from '../dto/envelopes';
import { auditSearch } from '../dto/input';
import { auditEvent } from '../dto/output';
import { get, type Route } from './route';

export function auditRoutes(controller: AuditController): Route[] {
  return [
    get('/api/audit', {
      summary: 'Search the audit log, newest first',
      needs: 'VIEW_AUDIT',
      input: auditSearch,
      from: 'filters',
      reply: page(auditEvent),
      handle: controller.search,
    }),
  ];
}
