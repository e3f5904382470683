import type { Site } from '../app';
import type { GuardRule, Middleware } from '../middleware/guard';
import { evenUncalled, namesFor, recencyOf, unknownNamesIn } from '../middleware/guard-arguments';

export interface PageGuardOptions {
  permission?: string;
  role?: string;
  /** As `requireExactRole`. */
  exactRole?: string;
  /** As `requireRecentSignIn`. An older session is sent to the login page, with `again`. */
  recent?: string;
  /** Your own login page, if not Galleta's. It is given the return path as `next`. */
  loginUrl?: string;
}

/** Middleware for an application's own routes. Each sets `req.user`, or answers by itself. */
export interface Guards {
  /** 401 without a live session. */
  requireAuth: Middleware;
  /** Also 403 unless the user has every one of these permissions. */
  requirePermission: (code: string, ...more: string[]) => Middleware;
  /** Also 403 unless the user has one of these roles, or is an admin. */
  requireRole: (role: string, ...more: string[]) => Middleware;
  /** As `requireRole`, but an admin does not pass unless named. */
  requireExactRole: (role: string, ...more: string[]) => Middleware;
  /** Also 403 unless the session was opened or confirmed within this time, by default `'5m'`. */
  requireRecentSignIn: (within?: string) => Middleware;
  /** For HTML routes: renews an expired token, sends visitors to log in, and shows others a 403. */
  requirePage: (options?: PageGuardOptions) => Middleware;
  /** Lets a visitor through, with no `req.user`. It renews an expired token. */
  optionalAuth: Middleware;
}

export function createGuards({ guard, pages, policy, logger }: Site): Guards {
  const warned = new Set<string>();

  /** An application may make a guard anew for each request. */
  function warnOnce(warning: string): void {
    if (!warned.has(warning)) logger.warn(warning);
    warned.add(warning);
  }

  function demanding(rule: GuardRule): Middleware {
    for (const name of unknownNamesIn(rule, policy.current)) {
      warnOnce(
        `A guard names the ${name}, which does not exist; declare it in createAuth, or create it at /admin/roles`,
      );
    }
    return guard(rule);
  }

  function pageGuard(options: unknown = {}): Middleware {
    if (typeof options !== 'object' || options === null || Array.isArray(options)) {
      throw new TypeError("requirePage takes options, as in requirePage({ role: 'admin' })");
    }
    const { permission, role, exactRole, recent, loginUrl, ...others }: PageGuardOptions = options;
    for (const name of Object.keys(others)) {
      warnOnce(`requirePage has no option "${name}", so it is ignored`);
    }
    for (const [name, value] of Object.entries(options)) {
      if (value === undefined && /^(permission|role|exactRole)$/.test(name)) {
        warnOnce(`The ${name} of requirePage is undefined, so it lets in anyone who is signed in`);
      }
    }
    const listed = (name: unknown): string[] | undefined =>
      name === undefined ? undefined : namesFor('requirePage', [name]);
    return demanding({
      ...(recent !== undefined && recentRule(recent)),
      permissions: listed(permission),
      roles: listed(role),
      exactRoles: listed(exactRole),
      renews: true,
      refuse: pages.refusal(loginUrl),
    });
  }

  return {
    requireAuth: guard({}),
    requirePermission: (...given) =>
      demanding({ permissions: namesFor('requirePermission', given) }),
    requireRole: (...given) => demanding({ roles: namesFor('requireRole', given) }),
    requireExactRole: (...given) => demanding({ exactRoles: namesFor('requireExactRole', given) }),
    requireRecentSignIn: evenUncalled((within = '5m') => guard(recentRule(within))),
    requirePage: evenUncalled(pageGuard),
    optionalAuth: guard({ renews: true, isOptional: true }),
  };
}

/** It asks the store, since another instance may just have taken the confirmation. */
const recentRule = (within: unknown): GuardRule => ({
  recentWithin: recencyOf(within),
  fromStore: true,
});
