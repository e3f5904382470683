import { ApiError } from '../../errors';
import { ADMIN } from '../../models/built-ins';
import type { Profile } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import type { Locks } from '../locks';

export const isActiveAdmin = ({ role, isActive }: Profile): boolean => role === ADMIN && isActive;

/** Makes sure that someone is always left who can administer the accounts. */
export class LastAdminGuard {
  constructor(
    private readonly users: UserRepository,
    private readonly locks: Locks,
  ) {}

  /** Runs a write that takes this admin away. Under a lock: two admins may remove each other. */
  removing<Result>(admin: Profile, write: () => Promise<Result>): Promise<Result> {
    return this.locks.holding('removing an admin', async () => {
      const admins = await this.users.list({ role: ADMIN, isActive: true, limit: 2 });
      if (admins.every(({ id }) => id === admin.id)) throw new ApiError('LAST_ADMIN');
      return write();
    });
  }
}
