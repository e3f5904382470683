import { isDeepStrictEqual } from 'node:util';
import type { Services } from '../../container';
import { ApiError } from '../../errors';
import { toExtendedJson } from '../../lib/extended-json';
import { createIdMaker } from '../../lib/ids';
import { withoutNull } from '../../lib/objects';
import { storedFieldsOf, type Org } from '../../models/orgs';
import type { Actor } from '../../services/audit/audit-log';
import type { CountedOrg } from '../../services/hooks';
import { userLock } from '../../services/journal/locks';
import type { PendingChange } from '../../services/journal/pending-change';
import {
  aboutOrg,
  addOrgDeletion,
  type OrgWithRole,
  type Roster,
} from '../../services/memberships/roster';
import { pageOf, type Page } from '../../services/paging';
import type { Caller } from '../../services/sessions/caller';
import { assertNotNarrowed } from '../../services/sessions/limits';
import type { Access } from './access';
import type { Paging } from './dto';
import type { OrgKeys } from './keys';
import type { Members } from './members';

type Fields = Record<string, unknown>;

const MAX_FIELDS_SIZE = 16 * 1024;

/** What to store for these values beside the present ones. Null clears one. */
function withFields(org: Pick<Org, 'fields'>, values: Fields): Pick<Org, 'fields'> {
  if (Object.keys(values).length === 0) return {};
  const fields = JSON.stringify(withoutNull({ ...storedFieldsOf(org), ...values }));
  if (Buffer.byteLength(fields) <= MAX_FIELDS_SIZE) return { fields };
  throw new ApiError('INVALID_FIELD', { message: "An organisation's fields must fit in 16 KiB" });
}

interface Dependencies extends Pick<
  Services,
  'store' | 'accounts' | 'journal' | 'audit' | 'clock' | 'hooks' | 'orgOptions'
> {
  roster: Roster;
  access: Access;
  members: Members;
  keys: OrgKeys;
}

export class Orgs {
  private readonly newId: () => string;

  constructor(private readonly deps: Dependencies) {
    this.newId = createIdMaker(deps.clock);
  }

  /** `given` holds values for `orgFields`, which only the application passes. */
  async create(actor: Actor, name: string, ownerId: string, given: Fields = {}): Promise<Org> {
    const { access, members, accounts, journal, audit } = this.deps;
    access.assertMayChange(actor);
    const values = await this.checked(given, 'whole');
    return journal.run(actor, [userLock(ownerId)], async (change) => {
      const owner = await accounts.get(ownerId);
      if (!owner.isActive) throw new ApiError('ACCOUNT_DISABLED');
      const stored = { name, ...withFields({}, values) };
      const org = { id: this.newId(), ...stored };
      // In this order, the organisation is never seen without its owner.
      await members.insert(change, org.id, owner, 'owner');
      await change.insert('orgs', org.id, stored);
      change.record(audit.event('org.created', actor, owner, aboutOrg(org)));
      return org;
    });
  }

  get(actor: Actor, orgId: string): Promise<OrgWithRole> {
    return this.deps.access.authorize(actor, orgId, 'member');
  }

  async listOwn(caller: Caller, { cursor, limit }: Paging): Promise<Page<OrgWithRole>> {
    assertNotNarrowed(caller);
    const orgs = await this.deps.roster.orgsOf(caller.user.id);
    return pageOf(
      orgs.filter(({ id }) => !cursor || id < cursor),
      limit,
    );
  }

  async listAll({ cursor, limit }: Paging): Promise<Page<Org>> {
    return pageOf(await this.deps.store.orgs.list({ beforeId: cursor, limit: limit + 1 }), limit);
  }

  async update(actor: Actor, orgId: string, newName?: string, given: Fields = {}): Promise<void> {
    const { access, audit } = this.deps;
    const values = await this.checked(given, 'partial');
    await access.runChange(actor, orgId, 'admin', async (change, org) => {
      const name = newName ?? org.name;
      const before = storedFieldsOf(org);
      const fields = Object.keys(values).filter(
        (field) => !isDeepStrictEqual(before[field] ?? null, values[field]),
      );
      if (name === org.name && fields.length === 0) return;
      await change.update('orgs', orgId, { name, ...withFields(org, values) });
      const details = {
        ...aboutOrg({ ...org, name }),
        ...(name !== org.name && { from: org.name }),
        ...(fields.length > 0 && { fields }),
      };
      change.record(audit.event('org.updated', actor, undefined, details));
    });
  }

  async delete(actor: Actor, orgId: string): Promise<void> {
    const { access, hooks } = this.deps;
    const org = await access.runChange(actor, orgId, 'owner', (change, found) =>
      this.addDeletion(change, actor, found),
    );
    await hooks.tell('afterOrgDelete', { org }, actor.client);
  }

  /** Gives the organisation as it was, for `afterOrgDelete`. */
  async addDeletion(change: PendingChange, actor: Actor, org: Org): Promise<CountedOrg> {
    const { keys, roster, audit } = this.deps;
    addOrgDeletion(change, audit, actor, org);
    keys.drop(change, actor, org.id, await keys.findAll(org.id));
    return roster.withMemberCount(org);
  }

  private async checked(given: Fields, mode: 'whole' | 'partial'): Promise<Fields> {
    return toExtendedJson(await this.deps.orgOptions.fields.check(given, mode)) as Fields;
  }
}
