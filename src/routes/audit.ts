import type { AuditController } from '../controllers/audit';
import { activityEvent } from '../dto/activity';
import { page } from '../dto/envelopes';
import { auditSearch, page as paging } from '../dto/input';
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
    get('/api/users/me/activity', {
      summary: 'What I did and what was done to my account, newest first',
      needs: 'session',
      input: paging,
      from: 'filters',
      reply: page(activityEvent),
      errors: ['FORBIDDEN'],
      handle: controller.activity,
    }),
  ];
}
