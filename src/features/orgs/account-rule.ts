import type { Clock } from '../../lib/clock';
import { INVITATION, onlyIn } from '../../models/credential-kinds';
import type { Repositories } from '../../repositories/store';
import type { AccountRule, PlannedAccount } from '../../services/accounts/account-rules';
import { about, type OrgAudit } from './events';
import { orgLock, Roster } from './roster';
import { Withdrawals, type Cause } from './withdrawals';

interface Uses {
  store: Repositories;
  audit: OrgAudit;
  clock: Clock;
}

/** Why all the invitations that this user has sent end, if they do. */
function causeOfAll({ after, occasion }: PlannedAccount): Cause | undefined {
  if (!after) return 'sender-deleted';
  if (!occasion || !INVITATION.goesAt.includes(occasion)) return undefined;
  return after.isActive ? 'sender-secured' : 'sender-disabled';
}

/** Keeps the account of a last owner, and ends what an account has in organisations along with it. */
export function accountRule(uses: Uses): AccountRule {
  const roster = new Roster(uses.store);
  const withdrawals = new Withdrawals(uses);

  return async (change, account) => {
    const { before, after, actor } = account;
    const cause = causeOfAll(account);
    const keysGone = onlyIn(before, after ?? before).filter(({ kind }) => kind.name === 'key');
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
          uses.audit.event('member.removed', actor, before, about(org, { role: org.role })),
        );
      }
    }
    return ended;
  };
}
