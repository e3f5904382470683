import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError } from '../../errors';
import { SECOND, type Clock } from '../../lib/clock';
import { ADMIN } from '../../models/built-ins';
import type { Profile } from '../../models/records';
import type { Repositories } from '../../repositories/store';

const LOCK = 'removing an admin';
/** Longer than the store calls made under the lock can take. It frees a dead holder's lock. */
const LEASE = 20 * SECOND;

export const isActiveAdmin = ({ role, isActive }: Profile): boolean => role === ADMIN && isActive;

/** Makes sure that someone is always left who can administer the accounts. */
export class LastAdminGuard {
  constructor(
    private readonly store: Repositories,
    private readonly clock: Clock,
  ) {}

  /** Runs a write that takes this admin away. Under a lock: two admins may remove each other. */
  async removing<Result>(admin: Profile, write: () => Promise<Result>): Promise<Result> {
    await this.lock();
    try {
      const admins = await this.store.users.list({ role: ADMIN, isActive: true, limit: 2 });
      if (admins.every(({ id }) => id === admin.id)) throw new ApiError('LAST_ADMIN');
      return await write();
    } finally {
      await this.store.counters.delete([LOCK]);
    }
  }

  private async lock(): Promise<void> {
    for (let tries = 0; tries < 60; tries++) {
      const { count } = await this.store.counters.increment(LOCK, this.clock.now(), LEASE);
      if (count === 1) return;
      await sleep(50);
    }
    throw new ApiError('CONFLICT');
  }
}
