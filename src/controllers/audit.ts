import { toActivityEvent, type ActivityQuery } from '../dto/activity';
import type { AuditSearch } from '../dto/input';
import { toAuditEvent } from '../dto/output';
import { invalidField } from '../errors';
import type { AuditLog } from '../services/audit/audit-log';
import { assertNotNarrowed } from '../services/sessions/limits';
import type { Call } from './call';
import { sendPage } from './reply';

export class AuditController {
  constructor(private readonly audit: AuditLog) {}

  search = async ({ res, input }: Call<AuditSearch>): Promise<void> => {
    // An empty page would hide the typo.
    if (input.action && !(await this.audit.isKnownAction(input.action))) {
      throw invalidField('action', 'is not one of the audit actions');
    }
    sendPage(res, await this.audit.search(input), toAuditEvent);
  };

  activity = async ({ res, input, caller }: Call<ActivityQuery>): Promise<void> => {
    assertNotNarrowed(caller);
    const { id } = caller.user;
    const page = await this.audit.search({ ...input, user: id });
    // The search takes an id with an @ for an email, which may be someone else's.
    const items = page.items.filter(({ actorId, subjectId }) => [actorId, subjectId].includes(id));
    sendPage(res, { ...page, items }, (event) => toActivityEvent(event, id));
  };
}
