import { z } from 'zod';
import * as field from '../../dto/fields';
import { iso } from '../../dto/output';
import { createIdMaker, creationTimeOf } from '../../lib/ids';
import type { Membership, Org } from '../../models/orgs';
import type { Repositories } from '../../repositories/store';
import type { Arrival, Luggage, Unpacking } from '../../services/accounts/luggage';
import { Roster } from '../../services/memberships/roster';
import { batchesOf } from '../../services/paging';
import { memberEdit, orgEdit } from './dto';
import { MAX_MEMBERS, MAX_ORGS_A_PERSON } from './members';

/** An account's share: its organisations, as `GET /api/orgs` lists them. */
const shareShape = z
  .array(
    z.object({
      _id: z.string().toLowerCase().pipe(field.id),
      ...orgEdit.shape,
      ...memberEdit.shape,
      joinedAt: field.time.optional(),
    }),
    'must be a list',
  )
  .max(MAX_ORGS_A_PERSON, `must hold at most ${MAX_ORGS_A_PERSON} organisations`)
  .refine(
    (list) => new Set(list.map(({ _id }) => _id)).size === list.length,
    'names an organisation twice',
  );

type Share = z.infer<typeof shareShape>;
type Seat = Omit<Arrival, 'share'> & Share[number];

const BATCH = 500;

async function pack(store: Repositories, userIds: string[]): Promise<Map<string, Share>> {
  const memberships = await store.memberships.findByUsers(userIds);
  const orgs = await store.orgs.findByIds([...new Set(memberships.map(({ orgId }) => orgId))]);
  const names = new Map(orgs.map(({ id, name }) => [id, name]));
  const shares = new Map<string, Share>();
  for (const { id, orgId, userId, role } of memberships.sort((a, b) =>
    a.orgId < b.orgId ? -1 : 1,
  )) {
    const name = names.get(orgId);
    if (name === undefined) continue;
    shares.set(userId, [
      ...(shares.get(userId) ?? []),
      { _id: orgId, name, role, joinedAt: iso(creationTimeOf(id)) },
    ]);
  }
  return shares;
}

function seatsByOrg(arrivals: Arrival[]): Map<string, Seat[]> {
  const byOrg = new Map<string, Seat[]>();
  for (const { share, ...account } of arrivals) {
    for (const entry of shareShape.parse(share)) {
      const seats = byOrg.get(entry._id) ?? [];
      seats.push({ ...account, ...entry });
      byOrg.set(entry._id, seats);
    }
  }
  return byOrg;
}

/** Puts one organisation after another into a store. */
class Unpacker {
  readonly counts = { orgs: 0, memberships: 0 };
  readonly problems: string[] = [];
  private readonly newId: (time?: number) => string;

  constructor(
    private readonly store: Repositories,
    private readonly options: Unpacking,
  ) {
    this.newId = createIdMaker({ now: () => options.now });
  }

  async add(id: string, seats: Seat[]): Promise<void> {
    const { store, options } = this;
    const [stored] = await store.orgs.findByIds([id]);
    // A ban may take a last owner out, and does not end the organisation.
    const owner = seats.find(
      ({ role, user }) => role === 'owner' && (user?.isActive === true || user?.ban),
    );
    const org = stored ?? { id, name: (owner ?? seats[0])?.name ?? '' };
    if (!stored && !owner) {
      this.report(org, 'is left out, since no active owner of it has arrived');
      return;
    }
    const strangers = seats.filter(({ user }) => !user).length;
    if (strangers > 0) {
      this.report(
        org,
        `lacks members whose account did not arrive, or may be someone else's here: ${strangers}`,
      );
    }
    // A second run must not bring back those who have been removed since the first.
    const due = seats.filter(({ isNew }) => !stored || isNew || options.repairs);
    const { memberships, isAnyoneFull } = await this.missingOf(org, due);
    const size = memberships.length + (stored ? await store.memberships.count(id) : 0);
    if (isAnyoneFull || size > MAX_MEMBERS) {
      const limit = isAnyoneFull
        ? `${MAX_ORGS_A_PERSON} organisations for one person`
        : `${MAX_MEMBERS} members`;
      this.report(org, `is left out, since it would pass the limit of ${limit}`);
      return;
    }
    this.counts.memberships += memberships.length;
    if (!stored) this.counts.orgs++;
    if (!options.isDryRun) await this.write(org, memberships, !stored);
  }

  private async missingOf(
    org: Org,
    seats: Seat[],
  ): Promise<{ memberships: Membership[]; isAnyoneFull: boolean }> {
    const memberships: Membership[] = [];
    let isAnyoneFull = false;
    for (let first = 0; first < seats.length; first += BATCH) {
      const batch = seats.slice(first, first + BATCH);
      const held = await new Roster(this.store).orgsOfMany(
        batch.flatMap(({ user }) => user?.id ?? []),
      );
      for (const { user, role, joinedAt } of batch) {
        const orgs = user && held.get(user.id);
        if (!orgs || orgs.some(({ id }) => id === org.id)) continue;
        isAnyoneFull ||= orgs.length >= MAX_ORGS_A_PERSON;
        const id = this.newId(joinedAt ? Date.parse(joinedAt) : undefined);
        memberships.push({ id, orgId: org.id, userId: user.id, role });
      }
    }
    return { memberships, isAnyoneFull };
  }

  /** A new one is written last, so a run that is cut short can be run again. */
  private async write(org: Org, memberships: Membership[], isNew: boolean): Promise<void> {
    const {
      store,
      options: { source, now },
    } = this;
    if (isNew) await store.memberships.deleteMany({ orgId: org.id });
    while (memberships.length > 0) await store.memberships.insertMany(memberships.splice(0, BATCH));
    if (!isNew) return;
    if (source) {
      const open = batchesOf((page) => source.invitations.list({ ...page, orgId: org.id, now }));
      for await (const batch of open) await store.invitations.insertMany(batch);
    }
    await store.orgs.insertMany([org]);
  }

  private report({ id, name }: Org, problem: string): void {
    this.problems.push(`The organisation "${name}" (${id}) ${problem}`);
  }
}

export const luggage: Luggage = {
  field: 'galletaOrgs',
  isIn: async (store) => (await store.orgs.list({ limit: 1 })).length > 0,
  pack,
  problemWith(share) {
    const [issue] = shareShape.safeParse(share).error?.issues ?? [];
    return (
      issue &&
      (issue.path.length > 1
        ? `has a bad ${String(issue.path[1])}: ${issue.message}`
        : issue.message)
    );
  },
  async unpack(store, arrivals, options) {
    const unpacker = new Unpacker(store, options);
    for (const [id, seats] of seatsByOrg(arrivals)) await unpacker.add(id, seats);
    const { counts, problems } = unpacker;
    const summary = `${counts.orgs} organisations and ${counts.memberships} memberships ${options.isDryRun ? 'would be ' : ''}added`;
    return { summary, problems };
  },
};
