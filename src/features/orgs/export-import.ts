import { z } from 'zod';
import type { Services } from '../../container';
import * as field from '../../dto/fields';
import { iso } from '../../dto/output';
import { invalidField } from '../../errors';
import { problemWith } from '../../lib/extended-json';
import { createIdMaker, creationTimeOf } from '../../lib/ids';
import { printable } from '../../lib/output';
import { storedFieldsOf, type Membership, type Org, type OrgRole } from '../../models/orgs';
import type { User } from '../../models/records';
import type { Repositories } from '../../repositories/store';
import { EVERYTHING } from '../../services/change-feed';
import { Roster } from '../../services/memberships/roster';
import { batchesOf } from '../../services/paging';
import { orgEdit, roleAmong } from './dto';
import { MAX_MEMBERS, MAX_ORGS_A_PERSON } from './members';
import { OrgRoles } from './roles';

/** In an export, it holds an account's organisations, as `GET /api/orgs` lists them. */
export const ORGS_FIELD = 'galletaOrgs';

export interface ExportedOrg {
  _id: string;
  name: string;
  role: OrgRole;
  joinedAt?: string;
  /** Those of `orgFields`. Only an owner's entry has them. */
  fields?: Record<string, unknown>;
}

const exportedOrgs = (roles: string[]): z.ZodType<ExportedOrg[]> =>
  z
    .array(
      z.object({
        _id: z.string().toLowerCase().pipe(field.id),
        ...orgEdit.shape,
        role: roleAmong(roles),
        joinedAt: field.time.optional(),
        fields: z
          .record(z.string(), z.unknown())
          .refine((fields) => !problemWith(fields), 'must be Extended JSON')
          .optional(),
      }),
      'must be a list',
    )
    .max(MAX_ORGS_A_PERSON, `must hold at most ${MAX_ORGS_A_PERSON} organisations`)
    .refine(
      (list) => new Set(list.map(({ _id }) => _id)).size === list.length,
      'names an organisation twice',
    );

interface Member extends ExportedOrg {
  /** Undefined where the account was not imported, or another holds its email. */
  user: Pick<User, 'id' | 'isActive' | 'ban'> | undefined;
  /** False for an account that was here before, and may have been removed on purpose. */
  isNew: boolean;
}

interface Options {
  dryRun?: boolean;
  /** Also gives their memberships to the accounts that were here before. */
  repair?: boolean;
  /** For `move-to-mongo`: no export holds the invitations. */
  source?: Repositories;
}

const BATCH = 500;

/** By the user's id, for those who are in any. */
export async function exportOrgs(
  store: Repositories,
  users: User[],
): Promise<Map<string, ExportedOrg[]>> {
  const memberships = await store.memberships.findByUsers(users.map(({ id }) => id));
  memberships.sort((a, b) => (a.orgId < b.orgId ? -1 : 1));
  const orgs = await store.orgs.findByIds([...new Set(memberships.map(({ orgId }) => orgId))]);
  const byId = new Map(orgs.map((org) => [org.id, org]));
  const byUser = new Map<string, ExportedOrg[]>();
  for (const { id, orgId, userId, role } of memberships) {
    const stored = byId.get(orgId);
    if (!stored) continue;
    const org: ExportedOrg = {
      _id: orgId,
      name: stored.name,
      role,
      joinedAt: iso(creationTimeOf(id)),
    };
    if (role === 'owner' && stored.fields) org.fields = storedFieldsOf(stored);
    byUser.set(userId, [...(byUser.get(userId) ?? []), org]);
  }
  return byUser;
}

/** Holds the memberships until every account is stored, since an organisation needs its owner. */
export class OrgImporter {
  /** False until an account has come with a list, even an empty one. */
  hasInput = false;
  private readonly membersByOrg = new Map<string, Member[]>();
  private readonly added = { orgs: 0, memberships: 0 };
  private readonly schema: z.ZodType<ExportedOrg[]>;
  private readonly newId: (time?: number) => string;

  constructor(
    private readonly services: Services,
    private readonly options: Options,
  ) {
    this.newId = createIdMaker(services.clock);
    this.schema = exportedOrgs(new OrgRoles(services.orgOptions.roles).names);
  }

  /** Throws unless `exportOrgs` could have written this. */
  parse(given: unknown): ExportedOrg[] {
    const { data, error } = this.schema.safeParse(given);
    if (data) return data;
    const { path = [], message = '' } = error.issues[0] ?? {};
    throw invalidField(
      ORGS_FIELD,
      path.length > 1 ? `has a bad ${String(path[1])}: ${message}` : message,
    );
  }

  add(orgs: ExportedOrg[] | undefined, stored: User | undefined, isNew: boolean): void {
    if (!orgs) return;
    this.hasInput = true;
    // Whole users would fill the memory in a large import.
    const user = stored && { id: stored.id, isActive: stored.isActive, ban: stored.ban };
    for (const org of orgs) {
      const members = this.membersByOrg.get(org._id) ?? [];
      members.push({ ...org, user, isNew });
      this.membersByOrg.set(org._id, members);
    }
  }

  /** Stores them, and gives a summary. */
  async finish(): Promise<string> {
    const { dryRun } = this.options;
    const importAll = async (): Promise<void> => {
      for (const [id, members] of this.membersByOrg) await this.importOrg(id, members);
    };
    await (dryRun ? importAll() : this.services.feed.announcing(EVERYTHING, importAll));
    const { orgs, memberships } = this.added;
    return `${orgs} organisations and ${memberships} memberships ${dryRun ? 'would be ' : ''}added`;
  }

  private async importOrg(id: string, members: Member[]): Promise<void> {
    const { store } = this.services;
    const [stored] = await store.orgs.findByIds([id]);
    // A ban may take a last owner out, and does not end the organisation.
    const owner = members.find(
      ({ role, user }) => role === 'owner' && (user?.isActive === true || user?.ban),
    );
    const org = stored ?? {
      id,
      name: (owner ?? members[0])?.name ?? '',
      ...(owner?.fields && { fields: JSON.stringify(owner.fields) }),
    };
    if (!stored && !owner) {
      reportProblem(org, 'is left out, since no active owner of it has arrived');
      return;
    }
    const absent = members.filter(({ user }) => !user).length;
    if (absent > 0) {
      reportProblem(
        org,
        `lacks members whose account did not arrive, or may be someone else's here: ${absent}`,
      );
    }
    // A second run must not bring back those who have been removed since the first.
    const wanted = members.filter(({ isNew }) => !stored || isNew || this.options.repair);
    const { memberships, isAnyoneFull } = await this.missingMemberships(id, wanted);
    const size = memberships.length + (stored ? await store.memberships.count(id) : 0);
    if (isAnyoneFull || size > MAX_MEMBERS) {
      const limit = isAnyoneFull
        ? `${MAX_ORGS_A_PERSON} organisations for one person`
        : `${MAX_MEMBERS} members`;
      reportProblem(org, `is left out, since it would pass the limit of ${limit}`);
      return;
    }
    this.added.memberships += memberships.length;
    if (!stored) this.added.orgs++;
    if (!this.options.dryRun) await this.write(org, memberships, !stored);
  }

  private async missingMemberships(
    orgId: string,
    members: Member[],
  ): Promise<{ memberships: Membership[]; isAnyoneFull: boolean }> {
    const roster = new Roster(this.services.store);
    const memberships: Membership[] = [];
    let isAnyoneFull = false;
    for (let first = 0; first < members.length; first += BATCH) {
      const batch = members.slice(first, first + BATCH);
      const orgsByUser = await roster.orgsOfMany(batch.flatMap(({ user }) => user?.id ?? []));
      for (const { user, role, joinedAt } of batch) {
        const orgs = user && orgsByUser.get(user.id);
        if (!orgs || orgs.some(({ id }) => id === orgId)) continue;
        isAnyoneFull ||= orgs.length >= MAX_ORGS_A_PERSON;
        const id = this.newId(joinedAt ? Date.parse(joinedAt) : undefined);
        memberships.push({ id, orgId, userId: user.id, role });
      }
    }
    return { memberships, isAnyoneFull };
  }

  /** A new organisation is written last, so a run that is cut short can be run again. */
  private async write(org: Org, memberships: Membership[], isNew: boolean): Promise<void> {
    const { store, clock } = this.services;
    const { source } = this.options;
    if (isNew) await store.memberships.deleteMany({ orgId: org.id });
    while (memberships.length > 0) await store.memberships.insertMany(memberships.splice(0, BATCH));
    if (!isNew) return;
    if (source) {
      const filter = { orgId: org.id, now: clock.now() };
      const open = batchesOf((page) => source.invitations.list({ ...page, ...filter }));
      for await (const batch of open) await store.invitations.insertMany(batch);
    }
    await store.orgs.insertMany([org]);
  }
}

function reportProblem({ id, name }: Org, problem: string): void {
  console.error(printable(`The organisation "${name}" (${id}) ${problem}`));
  process.exitCode = 1;
}
