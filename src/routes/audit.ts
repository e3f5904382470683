import type { AuditController } from '../controllers/audit';
import { page } from '../dto/envelopes';
import { auditSearch } from '../dto/input';
import { auditEvent } from '../dto/output';
import { get, type Route } from './route';

export function auditRoutes(controller: AuditController, actions: string[]): Route[] {
  return [
    get('/api/audit', {
      summary: 'Search the audit log, newest first',
      needs: 'VIEW_AUDIT',
      input: auditSearch(actions),
      from: 'filters',
      reply: page(auditEvent),
      handle: controller.search,
    }),
  ];
}
