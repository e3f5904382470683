import type { Org } from '../../models/orgs';
import type { AuditLog } from '../../services/audit/audit-log';

export const ORG_ACTIONS = [
  'org.created',
  'org.updated',
  'org.deleted',
  'member.added',
  'member.updated',
  'member.removed',
  'invitation.sent',
  'invitation.withdrawn',
  'invitation.accepted',
] as const;

export type OrgAudit = AuditLog<(typeof ORG_ACTIONS)[number]>;

/** The details of every one of these events. */
export const about = (
  { id, name }: Org,
  more: Record<string, string> = {},
): Record<string, string> => ({ orgId: id, name, ...more });
