import type { Clock } from '../../lib/clock';
import { credentialsOnlyIn, INVITATION } from '../../models/credential-kinds';
import type { Org } from '../../models/orgs';
import type { Repositories } from '../../repositories/store';
import type { PlannedAccount } from '../accounts/account-rules';
import type { AuditLog } from '../audit/audit-log';
import type { PendingChange } from '../journal/pending-change';
import { aboutOrg, addOrgDeletion, orgLock, Roster } from './roster';
import { Withdrawals, type Cause } from './withdrawals';

interface Dependencies {
  store: Repositories;
  audit: AuditLog;
  clock: Clock;
}

export interface MembershipEffects {
  invitationsEnded: number;
  deletedOrgs: Org[];
}

/** Why all the invitations that this user has sent end, if they do. */
function causeOfAll({ after, revocation }: PlannedAccount): Cause | undefined {
  if (!after) return 'sender-deleted';
  if (!revocation || !INVITATION.revokedOn.includes(revocation)) return undefined;
  return after.isActive ? 'sender-secured' : 'sender-disabled';
}

/**
 * Keeps the account of a last owner, and ends what an account has in organisations along with it.
 * It holds where they are off too, since a command may run without the server's settings.
 */
export async function applyToMemberships(
  deps: Dependencies,
  change: PendingChange,
  account: PlannedAccount,
): Promise<MembershipEffects> {
  const roster = new Roster(deps.store);
  const withdrawals = new Withdrawals(deps);
  const { before, after, actor, deleteOrgs = [] } = account;
  const effects: MembershipEffects = { invitationsEnded: 0, deletedOrgs: [] };
  const cause = causeOfAll(account);
  const keysGone = credentialsOnlyIn(before, after ?? before).filter(
    ({ kind }) => kind.name === 'key',
  );
  if (!cause && keysGone.length === 0) return effects;
  if (!after) change.step({ do: 'deleteMemberships', filter: { userId: before.id } });

  // All of them, since a member may be made an owner meanwhile.
  const locks = (await roster.orgsOf(before.id)).map(({ id }) => orgLock(id));
  if (locks.length === 0) return effects;
  await change.lock(...locks);

  // A ban is not held up, or anyone could escape one by creating an organisation.
  const needsAnotherOwner = !after || (before.isActive && !after.isActive && !after.ban);
  for (const org of await roster.orgsOf(before.id)) {
    if (deleteOrgs.includes(org.id) && (await roster.isSoleOwner(org))) {
      addOrgDeletion(change, deps.audit, actor, org);
      effects.deletedOrgs.push(org);
      continue;
    }
    if (needsAnotherOwner && org.role === 'owner') {
      await roster.assertAnotherOwner(org.id, before.id);
    }
    const sent = await withdrawals.findOpen({ orgId: org.id, senderId: before.id });
    const going = cause
      ? sent
      : sent.filter(({ sentWith }) => keysGone.some(({ id }) => id === sentWith));
    withdrawals.withdraw(change, actor, org, going, cause ?? 'key-deleted');
    effects.invitationsEnded += going.length;
    if (!after) {
      change.record(
        deps.audit.event('member.removed', actor, before, aboutOrg(org, { role: org.role })),
      );
    }
  }
  return effects;
}
