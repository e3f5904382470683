import type { AuditSearch } from '../dto/input';
import { toAuditEvent } from '../dto/output';
import type { AuditLog } from '../services/audit/audit-log';
import type { Call } from './call';
import { sendPage } from './reply';

export class AuditController {
  constructor(private readonly audit: AuditLog) {}

  search = async ({ res, input }: Call<AuditSearch>): Promise<void> => {
    sendPage(res, await this.audit.search(input), toAuditEvent);
  };
}
