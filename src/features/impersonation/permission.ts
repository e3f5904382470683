import { ApiError } from '../../errors';
import type { Holder, Policy } from '../../services/access/policy';

export const PERMISSION = 'IMPERSONATE_USERS';

export function assertMayImpersonate(policy: Policy, actor: Holder, user: Holder): void {
  policy.assertHolds(actor, ['MANAGE_USERS', PERMISSION]);
  policy.assertCovers(actor, user);
}

export function mayImpersonate(policy: Policy, actor: Holder, user: Holder): boolean {
  try {
    assertMayImpersonate(policy, actor, user);
    return true;
  } catch (error) {
    if (error instanceof ApiError) return false;
    throw error;
  }
}
