import type { Clock } from '../../lib/clock';
import { credentialsOnlyIn, INVITATION } from '../../models/credential-kinds';
import type { Repositories } from '../../repositories/store';
import type { PlannedAccount } from '../accounts/account-rules';
import type { AuditLog } from '../audit/audit-log';
import type { PendingChange } from '../journal/pending-change';
import { aboutOrg, orgLock, Roster } from './roster';
import { Withdrawals, type Cause } from './withdrawals';

interface Dependencies {
  store: Repositories;
  audit: AuditLog;
  clock: Clock;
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
 * Gives how many invitations end.
 */
export async function applyToMemberships(
  deps: Dependencies,
  change: PendingChange,
  account: PlannedAccount,
): Promise<number> {
  const roster = new Roster(deps.store);
  const withdrawals = new Withdrawals(deps);
  const { before, after, actor } = account;
  const cause = causeOfAll(account);
  const keysGone = credentialsOnlyIn(before, after ?? before).filter(
    ({ kind }) => kind.name === 'key',
  );
  if (!cause && keysGone.length === 0) return 0;
  if (!after) change.step({ do: 'deleteMemberships', filter: { userId: before.id } });

  // All of them, since a member may be made an owner meanwhile.
  const locks = (await roster.orgsOf(before.id)).map(({ id }) => orgLock(id));
  if (locks.length === 0) return 0;
  await change.lock(...locks);

  // A ban is not held up, or anyone could escape one by creating an organisation.
  const needsAnotherOwner = !after || (before.isActive && !after.isActive && !after.ban);
  let ended = 0;
  for (const org of await roster.orgsOf(before.id)) {
    if (needsAnotherOwner && org.role === 'owner') {
      await roster.assertAnotherOwner(org.id, before.id);
    }
    const sent = await withdrawals.findOpen({ orgId: org.id, senderId: before.id });
    const going = cause
      ? sent
      : sent.filter(({ sentWith }) => keysGone.some(({ id }) => id === sentWith));
    withdrawals.withdraw(change, actor, org, going, cause ?? 'key-deleted');
    ended += going.length;
    if (!after) {
      change.record(
        deps.audit.event('member.removed', actor, before, aboutOrg(org, { role: org.role })),
      );
    }
  }
  return ended;
}
