import { isDeepStrictEqual } from 'node:util';
import type { Config } from '../../config/config';
import type { NewUser, UserSearch, AdminEdit, NewBan } from '../../dto/input';
import type { Secured } from '../../dto/output';
import { isMailable } from '../../lib/text';
import { USER_DEFAULTS, type Session, type User } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import { forbidden, type Holder } from '../access/policy';
import type { PolicyKeeper } from '../access/policy-keeper';
import { pageOf, type Page } from '../paging';
import {
  assertMayChangeAuthority,
  assertMayChangeCredentials,
  assertNotNarrowed,
} from '../sessions/limits';
import type { Agent, Sessions } from '../sessions/sessions';
import { withPermissionChanges, type Accounts } from './accounts';
import type { Recovery } from './recovery';
import type { Securing } from './securing';
import { changesCredentials, type SelfService } from './self-service';
import { invalidField } from '../../errors';
import type { Bans } from './bans';
import type { DeclaredFields } from '../../dto/declared-fields';

const MAX_SEARCH_WORDS = 5;

interface Uses {
  users: UserRepository;
  accounts: Accounts;
  selfService: SelfService;
  recovery: Recovery;
  securing: Securing;
  bans: Bans;
  declared: DeclaredFields;
  sessions: Sessions;
  policy: PolicyKeeper;
  config: Config;
}

/** What administrators do to accounts. */
export class UserAdmin {
  constructor(private readonly uses: Uses) {}

  async search({
    search = '',
    role,
    isActive,
    cursor,
    limit,
    count,
    countUpTo,
  }: UserSearch): Promise<Page<User>> {
    const { users } = this.uses;
    const wantsTotal = count === true || countUpTo !== undefined;
    const sizeOf = (all: User[]): number => Math.min(all.length, countUpTo ?? Infinity);
    // A whole email is found through its index. Any other search has to scan.
    if (isMailable(search) && !cursor && !role && isActive === undefined) {
      const items = await users.findByLogin('email', [search]);
      if (items.length > 0) {
        return { items, nextCursor: null, total: wantsTotal ? sizeOf(items) : undefined };
      }
    }
    const words = search.split(/\s+/).filter(Boolean).slice(0, MAX_SEARCH_WORDS);
    const filter = { words, role, isActive };
    const page = pageOf(await users.list({ ...filter, beforeId: cursor, limit: limit + 1 }), limit);
    if (!wantsTotal) return page;
    const isAll = !cursor && !page.nextCursor;
    return { ...page, total: isAll ? sizeOf(page.items) : await users.count(filter, countUpTo) };
  }

  async create(agent: Agent, input: NewUser): Promise<User> {
    // A script may create accounts. A weak session may not.
    if (agent.kind !== 'key') assertMayChangeCredentials(agent);
    (await this.uses.policy.reload()).assertHolds(agent.user, ['MANAGE_USERS']);
    this.assertMayGive(agent, USER_DEFAULTS, input);
    // The administrator vouches for the email.
    return this.uses.accounts.create({ emailVerified: true, ...input }, agent, 'user.created');
  }

  async update(agent: Agent, id: string, { current_password, ...given }: AdminEdit): Promise<void> {
    // A host's own field of that name stays the host's.
    const isHosts = this.uses.declared.stored.includes('permissionChanges');
    const { permissionChanges: named = {}, ...rest } = given;
    const edit = isHosts ? given : rest;
    const permissionChanges = !isHosts && Object.keys(named).length > 0 ? named : undefined;
    if (permissionChanges && edit.permissions) {
      throw invalidField('permissionChanges', 'cannot come with permissions');
    }
    const user = await this.coveredUser(agent, id);
    const permissions =
      permissionChanges && withPermissionChanges(user.permissions, permissionChanges);
    this.assertMayGive(agent, user, { permissions, ...edit });
    // This route is no way around the password that one's own credentials ask for.
    if (id === agent.user.id) {
      return this.uses.selfService.update(agent, { ...edit, current_password }, permissionChanges);
    }
    if (changesCredentials(user, edit)) assertMayChangeCredentials(agent);
    await this.uses.accounts.change(user, edit, agent, permissionChanges);
  }

  async ban(agent: Agent, id: string, ban: NewBan): Promise<void> {
    if (id === agent.user.id) throw forbidden('You cannot ban yourself');
    await this.uses.bans.ban(await this.coveredUser(agent, id), ban, agent);
  }

  async unban(agent: Agent, id: string): Promise<void> {
    await this.uses.bans.lift(await this.coveredUser(agent, id), agent);
  }

  async delete(agent: Agent, id: string): Promise<void> {
    if (id === agent.user.id) assertMayChangeCredentials(agent);
    await this.uses.accounts.delete(await this.coveredUser(agent, id), agent);
  }

  /** For someone who has lost theirs. One's own go only against the factor itself. */
  async clearFactors(agent: Agent, id: string): Promise<void> {
    assertMayChangeCredentials(agent);
    if (id === agent.user.id) throw forbidden('Change your own factors on your account page');
    await this.uses.securing.clearFactors(await this.coveredUser(agent, id), agent);
  }

  async secure(agent: Agent, id: string): Promise<Secured> {
    assertMayChangeCredentials(agent);
    if (id === agent.user.id) throw forbidden('Secure your own account on your account page');
    return this.uses.securing.rescue(await this.coveredUser(agent, id), agent);
  }

  async invite(agent: Agent, id: string): Promise<void> {
    await this.uses.recovery.invite(await this.coveredUser(agent, id), agent);
  }

  /** They tell where someone is, so they are for those who may also end them. */
  sessionsOf(agent: Agent, user: User): Promise<Session[]> {
    const policy = this.uses.policy.current;
    policy.assertHolds(agent.user, ['MANAGE_USERS']);
    policy.assertCovers(agent.user, user);
    return this.uses.sessions.listOf(user);
  }

  async signOutEverywhere(agent: Agent, id: string): Promise<void> {
    const user = await this.coveredUser(agent, id);
    if (user.id === agent.user.id) this.uses.sessions.assertMayEndOthers(agent);
    await this.uses.sessions.endAllOf(user, agent);
  }

  /** The user, if this agent may manage them. */
  async coveredUser(agent: Agent, id: string): Promise<User> {
    const [user, policy] = await Promise.all([
      this.uses.accounts.get(id),
      this.uses.policy.reload(),
    ]);
    // This route is no way around the limits on one's own account.
    if (user.id === agent.user.id) assertNotNarrowed(agent);
    policy.assertHolds(agent.user, ['MANAGE_USERS']);
    policy.assertCovers(agent.user, user);
    return user;
  }

  private assertMayGive(
    agent: Agent,
    before: Holder,
    { role, permissions }: Partial<Holder>,
  ): void {
    const after = { role: role ?? before.role, permissions: permissions ?? before.permissions };
    this.uses.policy.current.assertCovers(agent.user, after);
    if (after.role !== before.role || !isDeepStrictEqual(after.permissions, before.permissions)) {
      assertMayChangeAuthority(agent, this.uses.config);
    }
  }
}
