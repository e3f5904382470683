import { z } from 'zod';
import type { Site } from '../../app';
import { page } from '../../dto/input';
import { parseInput } from '../../dto/parse';
import { withoutNull } from '../../lib/objects';
import { LANGUAGES } from '../../models/records';
import type { Actor } from '../../services/audit/audit-log';
import * as dto from './dto';
import { memberGuard } from './guard';
import { RoleCache } from './role-cache';
import { orgServices, type OrgServices } from './services';
import type { OrgsApi, OrgsLibrary } from './types';

const mailed = dto.newInvitation.extend({ language: z.enum(LANGUAGES).optional() });

export function orgsLibrary(site: Site, application: Actor): OrgsLibrary {
  const services = orgServices(site);
  const roles = new RoleCache(services.roster, site.feed, site.config.sessionCacheSize);
  return { requireMember: memberGuard(roles, site.guard), orgs: orgsApi(services, application) };
}

/** `auth.orgs`. Its input is checked as a request's is. */
function orgsApi({ roster, orgs, members, invitations }: OrgServices, actor: Actor): OrgsApi {
  return {
    async create(fields) {
      const { name } = parseInput(dto.orgEdit, fields);
      return dto.toOrg(await orgs.create(actor, name, String(fields.ownerId)));
    },
    async get(orgId) {
      const org = await roster.findOrg(String(orgId));
      return org ? dto.toOrg(org) : null;
    },
    async list(query) {
      const { items, nextCursor } = await orgs.listAll(parseInput(page, withoutNull({ ...query })));
      return { orgs: items.map(dto.toOrg), nextCursor };
    },
    listOf: async (userId) => (await roster.orgsOf(String(userId))).map(dto.toOwnOrg),
    update: async (orgId, changes) =>
      orgs.rename(actor, String(orgId), parseInput(dto.orgEdit, changes).name),
    delete: (orgId) => orgs.delete(actor, String(orgId)),
    roleOf: async (orgId, userId) =>
      (await roster.membershipIn(String(userId), String(orgId)))?.role ?? null,
    async members(orgId, query) {
      const search = parseInput(dto.memberSearch, withoutNull({ ...query }));
      const { items, nextCursor } = await members.list(actor, String(orgId), search);
      return { members: items.map(dto.toMember), nextCursor };
    },
    async setMember(orgId, userId, given) {
      const { role } = parseInput(dto.memberEdit, { role: given });
      await members.addOrSetRole(actor, String(orgId), String(userId), role);
    },
    removeMember: (orgId, userId) => members.remove(actor, String(orgId), String(userId)),
    async invite(orgId, fields) {
      const { language, ...input } = parseInput(mailed, fields);
      return dto.toInvitation(
        await invitations.send({ client: { ...actor.client, language } }, String(orgId), input),
      );
    },
    async invitations(orgId, query) {
      const paging = parseInput(page, withoutNull({ ...query }));
      const { items, nextCursor } = await invitations.list(actor, String(orgId), paging);
      return { invitations: items.map(dto.toInvitation), nextCursor };
    },
    withdraw: (orgId, id) => invitations.withdraw(actor, String(orgId), String(id)),
  };
}
