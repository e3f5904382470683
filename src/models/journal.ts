// What the journal stores. A later release must still be able to finish these entries.
import type { AuditEvent, MailJob, OneTimeToken, User } from './records';

/** The records that a step writes on the condition of their version. */
export type VersionedKind = 'roles' | 'permissions' | 'orgs' | 'memberships' | 'invitations';

/** Starts the version of a record that no read shows, because its change is not yet decided. */
export const DRAFT = 'draft:';

/** A write that does no harm when it is repeated, or arrives after later changes. */
export type Step =
  | { do: 'update'; in: VersionedKind; key: string; version: string | null; changes: object }
  | { do: 'delete'; in: VersionedKind; key: string; version: string | null }
  | { do: 'deleteSession'; id: string }
  | { do: 'deleteSessions'; userId: string; upToId: string; exceptId: string | null }
  | { do: 'deleteLinks'; userId: string; purposes: readonly OneTimeToken['purpose'][] }
  | { do: 'deleteOrg'; id: string }
  | { do: 'deleteMemberships'; filter: { id: string } | { userId: string } }
  | { do: 'deleteInvitation'; orgId: string; id: string }
  | { do: 'dropKeys'; userId: string; ids: string[] }
  | { do: 'dropPermission'; code: string; userIds: string[] }
  | { do: 'cancelChangesBy'; userId: string };

/** Enough to tell whether a write to `users` was made. It holds none of the values written. */
export type UserWrite =
  | { kind: 'insert'; userId: string; role: string; permissions: string[] }
  | { kind: 'delete'; userId: string; revision: number }
  | {
      kind: 'update';
      userId: string;
      revision: number;
      /** The write was made if these fields no longer have this digest. */
      fields: (keyof User)[];
      digest: string;
    };

export interface Plan {
  /** If there is one, the rest is done only once this write was made. */
  userWrite?: UserWrite;
  steps: Step[];
  /** For the change feed. */
  announce: string[];
  events: AuditEvent[];
  mail: MailJob[];
}

/** A plan with nothing to write but these events and this mail. */
export const planToSend = (events: AuditEvent[], mail: MailJob[] = []): Plan => ({
  steps: [],
  announce: [],
  events,
  mail,
});

/** A change that is under way. */
export interface JournalEntry {
  /** Sorts by when the change was first tried. */
  id: string;
  locks: string[];
  /** The user whose session asked for it. */
  actorId: string | null;
  /** After this, another change that needs one of the locks may take over. */
  dueAt: number;
  /** Null while the change is still being checked. Until then, it can be cancelled. */
  plan: Plan | null;
}
