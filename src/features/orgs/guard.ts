import type { IncomingMessage } from 'node:http';
import { isSocketRequest } from '../../middleware/cross-origin';
import type { Guard, GuardRule } from '../../middleware/guard';
import { evenUncalled } from '../../middleware/guard-arguments';
import { assertNotNarrowed } from '../../services/sessions/limits';
import { assertAtLeast, isAtLeast, noSuchOrg, ORG_ROLES } from './access';
import type { RoleCache } from './role-cache';
import type { MemberGuardOptions, OrgsLibrary, WithMembership } from './types';

/** A misspelt option must not let every member in. */
function parseOptions(given: unknown = {}): Required<MemberGuardOptions> {
  const isObject = typeof given === 'object' && given !== null && !Array.isArray(given);
  const { param = 'org', role = 'member', ...others }: MemberGuardOptions = isObject ? given : {};
  if (!isObject || typeof param !== 'string' || Object.keys(others).length > 0) {
    throw new TypeError("requireMember takes only these options: { param: 'org', role: 'admin' }");
  }
  if (!ORG_ROLES.includes(role)) {
    throw new TypeError(`The role of requireMember must be one of: ${ORG_ROLES.join(', ')}`);
  }
  return { param, role };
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

/** A socket library keeps the handshake's request for as long as the connection lasts. */
const liveMembership = (
  cache: RoleCache,
  userId: string,
  orgId: string,
): WithMembership['membership'] => ({
  orgId,
  get role() {
    return cache.lastRead(userId)?.get(orgId) ?? 'member';
  },
});

function memberCheck(
  cache: RoleCache,
  { param, role: needed }: Required<MemberGuardOptions>,
): GuardRule['check'] {
  return async (req, principal) => {
    assertNotNarrowed(principal);
    const orgId = orgIdIn(req, param);
    const userId = principal.user.id;
    const role = (await cache.read(userId)).get(orgId);
    if (!role) throw noSuchOrg();
    assertAtLeast(role, needed);
    (req as WithMembership).membership = isSocketRequest(req)
      ? liveMembership(cache, userId, orgId)
      : { orgId, role };
    return {
      id: orgId,
      async holds() {
        const present = (await cache.read(userId)).get(orgId);
        return present !== undefined && isAtLeast(present, needed);
      },
    };
  };
}

export const memberGuard = (cache: RoleCache, guard: Guard): OrgsLibrary['requireMember'] =>
  evenUncalled((options) => guard({ check: memberCheck(cache, parseOptions(options)) }));
