import type { IncomingMessage } from 'node:http';
import { evenUncalled, type FurtherCheck, type GuardWith } from '../../middleware/guards';
import type { Condition } from '../../services/access/policy';
import { assertNotNarrowed } from '../../services/sessions/limits';
import type { Caller } from '../../services/sessions/live-sessions';
import { noSuchOrg } from './errors';
import { ORG_ROLES, assertAtLeast, isAtLeast } from './ranks';
import type { RoleMemory, Roles } from './role-memory';
import type { MemberGuardOptions, OrgsLibrary, WithMembership } from './types';

type Options = Required<MemberGuardOptions>;

/** A misspelt option must not let every member in. */
function checked(given: unknown = {}): Options {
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
  memory: RoleMemory,
  userId: string,
  orgId: string,
): WithMembership['membership'] => ({
  orgId,
  get role() {
    return memory.lastRead(userId)?.get(orgId) ?? 'member';
  },
});

function memberCheck(memory: RoleMemory, { param, role: needed }: Options): FurtherCheck {
  function admit(req: IncomingMessage, caller: Caller, isSocket: boolean, roles: Roles): Condition {
    assertNotNarrowed(caller);
    const orgId = orgIdIn(req, param);
    const role = roles.get(orgId);
    if (!role) throw noSuchOrg();
    assertAtLeast(role, needed);
    const userId = caller.user.id;
    (req as WithMembership).membership = isSocket
      ? liveMembership(memory, userId, orgId)
      : { orgId, role };
    return {
      id: orgId,
      async holds() {
        const present = (await memory.read(userId)).get(orgId);
        return present !== undefined && isAtLeast(present, needed);
      },
    };
  }
  return {
    recall(req, caller) {
      const roles = memory.recall(caller.user.id);
      return roles && admit(req, caller, false, roles);
    },
    read: async (req, caller, isSocket) =>
      admit(req, caller, isSocket, await memory.read(caller.user.id)),
  };
}

export const memberGuard = (
  memory: RoleMemory,
  guardWith: GuardWith,
): OrgsLibrary['requireMember'] =>
  evenUncalled((options) => guardWith(memberCheck(memory, checked(options))));
