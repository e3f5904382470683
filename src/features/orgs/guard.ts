import type { IncomingMessage } from 'node:http';
import { isSocketRequest } from '../../middleware/cross-origin';
import type { Guard, GuardRule } from '../../middleware/guard';
import { evenUncalled } from '../../middleware/guard-arguments';
import type { OrgRole } from '../../models/orgs';
import { forbidden } from '../../services/access/policy';
import { assertNotNarrowed } from '../../services/sessions/limits';
import { noSuchOrg } from './access';
import type { RoleCache } from './role-cache';
import type { OrgRoles } from './roles';
import type { MemberGuardOptions, OrgMembership, OrgsLibrary } from './types';

interface MemberRule {
  param: string;
  role: OrgRole;
  permission: string | undefined;
}

type Membership = OrgMembership<string>;

const MEMBERSHIP = Symbol('membership');

interface MemberRequest extends IncomingMessage {
  membership?: Membership;
  [MEMBERSHIP]?: Membership;
}

/** A misspelt option must not let every member in. */
function parseOptions(roles: OrgRoles, given: unknown = {}): MemberRule {
  const isObject = typeof given === 'object' && given !== null && !Array.isArray(given);
  const options: MemberGuardOptions<string> = isObject ? given : {};
  const { param = 'org', role = 'member', permission, ...others } = options;
  if (!isObject || typeof param !== 'string' || Object.keys(others).length > 0) {
    throw new TypeError(
      "requireMember takes only these options: { param: 'org', role: 'admin', permission: 'INVOICES' }",
    );
  }
  if (!roles.names.includes(role)) {
    throw new TypeError(`The role of requireMember must be one of: ${roles.names.join(', ')}`);
  }
  if ('permission' in options && !roles.permissions.includes(permission ?? '')) {
    throw new TypeError(
      `requireMember names the permission ${String(permission)}; give it to a role in the orgRoles option`,
    );
  }
  return { param, role, permission };
}

/** A socket's handshake has no route, so there it is in the query. */
function orgIdIn(req: IncomingMessage, param: string): string {
  const { params } = req as { params?: Record<string, unknown> };
  if (!params) {
    const [id = '', another] = new URLSearchParams(req.url?.replace(/^[^?]*/, '')).getAll(param);
    return another === undefined ? id : '';
  }
  const id = params[param];
  if (typeof id === 'string') return id;
  throw new Error(
    `requireMember found no :${param} in this route. Set its param option, or make the router with mergeParams`,
  );
}

function memberCheck(
  roles: OrgRoles,
  cache: RoleCache,
  { param, role: needed, permission }: MemberRule,
): GuardRule['check'] {
  const hasPermission = (role: OrgRole): boolean =>
    !permission || roles.permissionsOf(role).includes(permission);
  return async (req: MemberRequest, principal) => {
    assertNotNarrowed(principal);
    const orgId = orgIdIn(req, param);
    const userId = principal.user.id;
    const roleIn = (held?: Map<string, OrgRole>): OrgRole | undefined =>
      roles.actingRole(principal, orgId, held?.get(orgId));
    const role = roleIn(await cache.read(userId));
    if (!role) throw noSuchOrg();
    roles.assertAtLeast(role, needed);
    if (!hasPermission(role)) {
      throw forbidden(`This needs the permission ${permission ?? ''} in the organisation`);
    }
    // A socket library keeps the handshake's request for as long as the connection lasts.
    req.membership = req[MEMBERSHIP] = isSocketRequest(req)
      ? {
          orgId,
          get role() {
            return roleIn(cache.lastRead(userId)) ?? 'member';
          },
        }
      : { orgId, role };
    return {
      id: orgId,
      async holds() {
        const present = roleIn(await cache.read(userId));
        return present !== undefined && roles.isAtLeast(present, needed) && hasPermission(present);
      },
    };
  };
}

export const memberGuard = (
  roles: OrgRoles,
  cache: RoleCache,
  guard: Guard,
): OrgsLibrary<string>['requireMember'] =>
  evenUncalled((options) =>
    guard({ evenOrgKey: true, check: memberCheck(roles, cache, parseOptions(roles, options)) }),
  );

export function membershipOf(req: object): Membership {
  const membership = (req as MemberRequest)[MEMBERSHIP];
  if (membership) return membership;
  throw new Error('membershipOf needs a request that auth.requireMember has let through');
}
