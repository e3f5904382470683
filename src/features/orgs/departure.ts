import type { Repositories } from '../../repositories/store';
import type { Departure, DepartureGuard } from '../../services/accounts/account-writer';
import type { Locks } from '../../services/locks';
import { about, type OrgAudit } from './events';
import { Roster, orgLock, personLock, type OrgWithRole } from './roster';

interface Uses {
  store: Repositories;
  locks: Locks;
  audit: OrgAudit;
}

/** Keeps the account of a last owner, and clears away after any other that goes. */
export function departureGuard({ store, locks, audit }: Uses, isOn: boolean): DepartureGuard {
  const roster = new Roster(store);

  function holdingAll<Result>(
    [org, ...rest]: OrgWithRole[],
    work: () => Promise<Result>,
  ): Promise<Result> {
    return org ? locks.holding(orgLock(org.id), () => holdingAll(rest, work)) : work();
  }

  async function clearAway(
    { user, isDeleted, actor }: Departure,
    orgs: OrgWithRole[],
  ): Promise<void> {
    if (isDeleted) await store.memberships.deleteMany({ userId: user.id });
    for (const org of orgs) {
      await store.invitations.deleteMany({ orgId: org.id, senderId: user.id });
      if (isDeleted) {
        await audit.record('member.removed', actor, user, about(org, { role: org.role }));
      }
    }
  }

  return async (departure, write) => {
    const { id } = departure.user;
    // Where the feature is off nobody joins, so most accounts need no lock.
    if (!isOn && (await roster.orgsOf(id)).length === 0) return write();
    // All of them, since a member may be made an owner meanwhile. Everyone takes them in one order.
    return locks.holding(personLock(id), async () =>
      holdingAll(await roster.orgsOf(id), async () => {
        const orgs = await roster.orgsOf(id);
        for (const org of orgs) {
          if (org.role === 'owner') await roster.assertAnotherOwner(org.id, id);
        }
        const result = await write();
        if (result) await clearAway(departure, orgs);
        return result;
      }),
    );
  };
}
