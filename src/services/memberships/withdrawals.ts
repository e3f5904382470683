import type { Clock } from '../../lib/clock';
import type { Invitation, Org } from '../../models/orgs';
import type { InvitationFilter, Repositories } from '../../repositories/store';
import type { Actor, AuditLog } from '../audit/audit-log';
import type { PendingChange } from '../journal/pending-change';
import { batchesOf } from '../paging';
import { aboutOrg } from './roster';

/** Why an invitation ends, where nobody withdrew it by name. */
export type Cause =
  | 'sender-left'
  | 'sender-demoted'
  | 'sender-deleted'
  | 'sender-disabled'
  | 'sender-secured'
  | 'key-deleted'
  | 'member-removed';

interface Dependencies {
  store: Repositories;
  audit: AuditLog;
  clock: Clock;
}

/** Ends invitations as part of a change that holds the organisation's lock, and records each. */
export class Withdrawals {
  constructor(private readonly deps: Dependencies) {}

  async findOpen(filter: InvitationFilter): Promise<Invitation[]> {
    const { store, clock } = this.deps;
    const found: Invitation[] = [];
    const now = clock.now();
    for await (const batch of batchesOf((page) =>
      store.invitations.list({ ...filter, ...page, now }),
    )) {
      found.push(...batch);
    }
    return found;
  }

  withdraw(
    change: PendingChange,
    actor: Actor,
    org: Org,
    invitations: Invitation[],
    cause?: Cause,
  ): void {
    for (const { id, email, role } of invitations) {
      const details = aboutOrg(org, { role, ...(cause && { cause }) });
      change.step({ do: 'deleteInvitation', orgId: org.id, id });
      change.record(
        this.deps.audit.event('invitation.withdrawn', actor, { id: null, email }, details),
      );
    }
  }

  /** For those that are used, or that a newer one replaces. */
  discard(change: PendingChange, invitations: Invitation[]): void {
    for (const { orgId, id } of invitations) change.step({ do: 'deleteInvitation', orgId, id });
  }
}
