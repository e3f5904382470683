import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import { keyOf } from '../../lib/text';
import type { Membership, Org, OrgRole } from '../../models/orgs';
import type { User } from '../../models/records';
import type { Repositories } from '../../repositories/store';
import type { Accounts } from '../../services/accounts/accounts';
import type { Actor } from '../../services/audit/audit-log';
import type { ChangeFeed } from '../../services/change-feed';
import type { Locks } from '../../services/locks';
import { pageOf, type Page } from '../../services/paging';
import type { ActingSessions } from '../../services/sessions/acting-sessions';
import type { Access } from './access';
import type { MemberSearch } from './dto';
import { limitReached } from './errors';
import { about, type OrgAudit } from './events';
import { ORG_ROLES, assertAtLeast, giverOf, isAtLeast } from './ranks';
import { personLock, type OrgWithRole, type Roster } from './roster';

export const MAX_ORGS_A_PERSON = 100;
export const MAX_MEMBERS = 50_000;

interface Uses {
  store: Repositories;
  roster: Roster;
  access: Access;
  accounts: Accounts;
  acting: ActingSessions;
  locks: Locks;
  feed: ChangeFeed;
  audit: OrgAudit;
  clock: Clock;
}

/** Joining, changing role and going. */
export class Members {
  private readonly newId: () => string;

  constructor(private readonly uses: Uses) {
    this.newId = createIdMaker(uses.clock);
  }

  async list(
    actor: Actor,
    orgId: string,
    { role, cursor, limit }: MemberSearch,
  ): Promise<Page<Membership & { user: User }>> {
    const { store, access } = this.uses;
    await access.reading(actor, orgId, 'member');
    const found = await store.memberships.list({ orgId, role, beforeId: cursor, limit: limit + 1 });
    const { items, nextCursor } = pageOf(found, limit);
    const users = await store.users.findByIds(
      items.map(({ userId }) => userId),
      { forGuard: true },
    );
    const byId = new Map(users.map((user) => [user.id, user]));
    // Another application may have deleted some.
    const present = items.flatMap((membership) => {
      const user = byId.get(membership.userId);
      return user ? { ...membership, user } : [];
    });
    return { items: present, nextCursor };
  }

  /** While this runs, the account is neither deleted nor disabled, and joins nothing else. */
  async joining<Result>(
    actor: Actor,
    userId: string,
    join: (user: User) => Promise<Result>,
  ): Promise<Result> {
    const { access, locks, acting, accounts } = this.uses;
    access.assertMayChange(actor);
    return locks.holding(personLock(userId), async () => {
      await acting.assertLive(actor);
      return join(await accounts.get(userId));
    });
  }

  async assertMayJoinAnother(user: User): Promise<void> {
    if ((await this.uses.roster.orgsOf(user.id)).length >= MAX_ORGS_A_PERSON) {
      throw limitReached(MAX_ORGS_A_PERSON, 'organisations for one person');
    }
  }

  /** Call it while `joining`, under the organisation's lock. */
  async add(actor: Actor, org: Org, user: User, role: OrgRole): Promise<void> {
    const { store, feed, audit } = this.uses;
    await this.assertMayJoinAnother(user);
    if ((await store.memberships.count(org.id)) >= MAX_MEMBERS) {
      throw limitReached(MAX_MEMBERS, 'members');
    }
    const membership = { id: this.newId(), orgId: org.id, userId: user.id, role };
    await feed.announcing(`user:${user.id}`, () => store.memberships.insertMany([membership]));
    await audit.record('member.added', actor, user, about(org, { role }));
    await this.dropInvitationsTo(user, org.id);
  }

  /** For the application and the command line, which need no invitation. */
  addOrSetRole(actor: Actor, orgId: string, userId: string, role: OrgRole): Promise<void> {
    const { store, access } = this.uses;
    return this.joining(actor, userId, (user) =>
      access.changing(actor, orgId, 'owner', async (org) => {
        if (await store.memberships.find(orgId, user.id)) {
          await this.change(actor, org, user.id, role);
        } else await this.add(actor, org, user, role);
      }),
    );
  }

  setRole(actor: Actor, orgId: string, userId: string, role: OrgRole): Promise<void> {
    return this.uses.access.changing(actor, orgId, giverOf(role), (org) =>
      this.change(actor, org, userId, role),
    );
  }

  remove(actor: Actor, orgId: string, userId: string): Promise<void> {
    const { store, roster, access, accounts, feed, audit } = this.uses;
    const isLeaving = actor.user?.id === userId;
    return access.changing(actor, orgId, isLeaving ? 'member' : 'admin', async (org) => {
      const { id, role } = await this.within(org, userId);
      if (role === 'owner') await roster.assertAnotherOwner(orgId, userId);
      const user = await accounts.find(userId);
      if (user) await this.dropInvitationsTo(user, orgId);
      await store.invitations.deleteMany({ orgId, senderId: userId });
      await feed.announcing(`user:${userId}`, () => store.memberships.deleteMany({ id }));
      await audit.record('member.removed', actor, user, about(org, { role }));
    });
  }

  private async change(
    actor: Actor,
    org: OrgWithRole,
    userId: string,
    role: OrgRole,
  ): Promise<void> {
    const { store, roster, accounts, feed, audit } = this.uses;
    const { id, role: from } = await this.within(org, userId);
    if (from === role) return;
    if (from === 'owner') await roster.assertAnotherOwner(org.id, userId);
    const user = await accounts.find(userId);
    for (const given of ORG_ROLES.filter((each) => !isAtLeast(role, giverOf(each)))) {
      await store.invitations.deleteMany({ orgId: org.id, senderId: userId, role: given });
    }
    await feed.announcing(`user:${userId}`, () => store.memberships.setRole(id, role));
    await audit.record('member.updated', actor, user, about(org, { role, from }));
  }

  /** A member whose role is not above the actor's. */
  private async within(org: OrgWithRole, userId: string): Promise<Membership> {
    const membership = await this.uses.store.memberships.find(org.id, userId);
    if (!membership) throw new ApiError('NOT_FOUND', { message: 'Member not found' });
    assertAtLeast(org.role, membership.role);
    return membership;
  }

  /** Or one could be kept as a way back in. */
  private dropInvitationsTo({ email }: User, orgId: string): Promise<void> {
    return this.uses.store.invitations.deleteMany({ orgId, emailKey: keyOf('email', email) });
  }
}
