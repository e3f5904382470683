import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import type { AuditEvent, Language, Session, SessionKind, User } from '../../models/records';
import { KINDS } from '../../models/session-kinds';
import type { Repositories } from '../../repositories/store';
import type { Actor, AuditLog, Client } from '../audit/audit-log';
import type { ChangeFeed } from '../change-feed';
import type { Journal } from '../journal/journal';
import { userLock, sessionLock } from '../journal/locks';
import type { PendingChange } from '../journal/pending-change';
import { batchesOf } from '../paging';
import type { AccessTokens, IssuedToken } from './access-tokens';
import type { Authenticator } from './authenticator';
import type { SessionRef } from './claims';
import { assertFresh, assertNoActor } from './limits';
import type { Caller, LiveSessions } from './live-sessions';
import {
  parseRefreshToken,
  wasIssuedBy,
  writeRefreshToken,
  type RefreshToken,
} from './refresh-tokens';
import { endOf, mayUse, mustEnrol, stillBelongsTo } from './standing';

const MAX_LISTED = 200;

/** A signed-in person, acting from somewhere. */
export interface Agent extends Caller {
  client: Client;
  language: Language;
}

/** What a sign-in or a refresh hands to the client. */
export interface Grant {
  user: User;
  session: Session;
  access: IssuedToken;
  refresh?: IssuedToken;
}

/** Why a session ends. */
export type Ending = 'signed-out' | 'returned' | 'revoked' | 'expired';

/** What a feature records of a session's end, however it comes. */
export type SessionEndEvents = (
  session: Session,
  how: Ending,
  client: Client,
) => Promise<AuditEvent[]>;

interface Uses {
  store: Repositories;
  tokens: AccessTokens;
  authenticator: Authenticator;
  journal: Journal;
  sessionEndEvents: SessionEndEvents[];
  live: LiveSessions;
  feed: ChangeFeed;
  audit: AuditLog;
  clock: Clock;
  config: Config;
}

/** Issues tokens for sessions, lists them and ends them. */
export class Sessions {
  constructor(private readonly uses: Uses) {}

  /** Each refresh starts the idle lifetime again, but never past the absolute one. */
  renewedExpiry({ kind, createdAt }: Pick<Session, 'kind' | 'createdAt'>, now: number): number {
    const { lifetimes, sessionKinds } = this.uses.config;
    const longest = Math.min(lifetimes.sessionMax, sessionKinds[kind]?.maxLifetime ?? Infinity);
    return Math.min(now + lifetimes.refreshToken, createdAt + longest);
  }

  accessLifetimeOf(kind: SessionKind): number {
    return this.uses.config.sessionKinds[kind]?.accessLifetime ?? 0;
  }

  grant(user: User, session: Session, seed: string | undefined): Grant {
    const access = this.uses.tokens.issue(user, session, this.accessLifetimeOf(session.kind), {
      mustEnrol: mustEnrol(user, this.uses.config),
    });
    if (!seed) return { user, session, access };
    const lifetime = session.expiresAt - session.refreshedAt;
    return {
      user,
      session,
      access,
      refresh: { value: writeRefreshToken(session, seed), lifetime },
    };
  }

  bearerTokenFor({ user, session }: Grant): string {
    return this.uses.tokens.issue(user, session, this.uses.config.lifetimes.bearerToken, {
      id: user.id,
      mustEnrol: mustEnrol(user, this.uses.config),
    }).value;
  }

  /** Other applications on the same host use cookies called `session` and `token` too. */
  isOurs(token: string): boolean {
    return (parseRefreshToken(token) ?? this.uses.authenticator.claimsOf(token)) !== undefined;
  }

  /** Ends the sessions that these tokens name, even expired ones. Tells whether there was any. */
  async logOut(tokens: string[], client: Client): Promise<boolean> {
    let endedAny = false;
    for (const { sessionId } of await this.namedBy(tokens)) {
      const hasEnded = await this.end(sessionId, { client }, 'signed-out', async (session) => {
        const [user] = await this.uses.store.users.findByIds([session.userId]);
        const by = { user, client, actor: session.actor ?? undefined };
        return this.uses.audit.event('logout', by, user, { sessionId });
      });
      endedAny ||= hasEnded;
    }
    return endedAny;
  }

  /** Whether one of these tokens names a live session of this user. A weak one does not count. */
  async includeOneOf(user: User, tokens: string[]): Promise<boolean> {
    const { store, clock, config } = this.uses;
    const ids = (await this.namedBy(tokens)).map(({ sessionId }) => sessionId);
    return (await store.sessions.findByIds(ids)).some(
      (session) =>
        session.userId === user.id &&
        !KINDS[session.kind].weakAs &&
        endOf(session, config.lifetimes) > clock.now() &&
        mayUse(session, user, config),
    );
  }

  async listOf(user: User): Promise<Session[]> {
    return this.liveAmong(
      await this.uses.store.sessions.listByUser(user.id, { limit: MAX_LISTED }),
      user,
    );
  }

  async countOf(user: User, exceptId?: string): Promise<number> {
    let count = 0;
    for await (const batch of batchesOf((page) =>
      this.uses.store.sessions.listByUser(user.id, page),
    )) {
      count += (await this.liveAmong(batch, user)).filter(({ id }) => id !== exceptId).length;
    }
    return count;
  }

  private async liveAmong(sessions: Session[], user: User): Promise<Session[]> {
    const now = this.uses.clock.now();
    const backed = await Promise.all(sessions.map((each) => this.uses.live.isBacked(each, now)));
    return sessions.filter(
      (session, index) =>
        backed[index] &&
        endOf(session, this.uses.config.lifetimes) > now &&
        stillBelongsTo(session, user),
    );
  }

  /** For the session that is about to add a factor, which it will then be asked to have shown. */
  markTwoFactor(sessionId: string, openedWith?: string): Promise<void> {
    return this.uses.store.sessions.markMany([sessionId], {
      isTwoFactor: true,
      ...(openedWith && { openedWith }),
    });
  }

  async markConfirmed(agent: Agent): Promise<void> {
    const { feed, store, clock, audit } = this.uses;
    const { sessionId } = agent;
    // First, so that no session becomes recent without its record.
    await audit.record('session.confirmed', agent, agent.user, { sessionId });
    await feed.announcing(`session:${sessionId}`, () =>
      store.sessions.markMany([sessionId], { confirmedAt: clock.now() }),
    );
  }

  assertMayEndOthers(agent: Agent): void {
    assertNoActor(agent);
    if (this.uses.config.sessionEndNeedsSignIn) assertFresh(agent.confirmedAt, this.uses.clock);
  }

  async endOthers(agent: Agent): Promise<void> {
    this.assertMayEndOthers(agent);
    await this.endAllOf(agent.user, agent, agent.sessionId);
  }

  async endOwn(agent: Agent, sessionId: string): Promise<void> {
    if (sessionId !== agent.sessionId) this.assertMayEndOthers(agent);
    const [session] = await this.uses.store.sessions.findByIds([sessionId]);
    if (session?.userId !== agent.user.id) {
      throw new ApiError('NOT_FOUND', { message: 'Session not found' });
    }
    await this.end(sessionId, agent, 'revoked', () =>
      this.uses.audit.event('session.ended', agent, agent.user, { sessionId }),
    );
  }

  async endAllOf(user: Caller['user'], actor: Actor, exceptId?: string): Promise<void> {
    const { store, journal, audit } = this.uses;
    await journal.run(actor, [userLock(user.id)], async (change) => {
      await this.deleteAllOf(change, user.id, exceptId ?? null);
      for (const { id, userId } of await store.sessions.listWithActor()) {
        if (userId !== user.id || id === exceptId) continue;
        await change.lock(sessionLock(id));
        await this.deleteOne(change, id, 'revoked', actor.client);
      }
      change.step({ do: 'cancelChangesBy', userId: user.id });
      change.announce(`user:${user.id}`);
      change.record(audit.event('sessions.ended', actor, user));
    });
  }

  /** Of several callers, exactly one gets true, and only its event is recorded. */
  async end(
    sessionId: string,
    actor: Actor,
    how: Ending,
    eventOf?: (session: Session) => AuditEvent | Promise<AuditEvent>,
  ): Promise<boolean> {
    const { store, journal } = this.uses;
    const lock = sessionLock(sessionId);
    const [stored] = await store.sessions.findStandings([sessionId]);
    // A dead token writes nothing, unless this is the retry of an end that was cut short.
    if (!stored && !(await journal.isLocked(lock))) return false;
    return journal.run(actor, [lock], async (change) => {
      const session = await this.deleteOne(change, sessionId, how, actor.client);
      if (!session) return false;
      change.step({ do: 'cancelChangesBy', userId: session.userId });
      change.announce(`session:${sessionId}`);
      if (eventOf) change.record(await eventOf(session));
      return true;
    });
  }

  /** Adds to a change the deletion of the sessions that this user has now, but for impersonations. */
  async deleteAllOf(change: PendingChange, userId: string, exceptId: string | null): Promise<void> {
    const [newest] = await this.uses.store.sessions.listByUser(userId, { limit: 1 });
    if (newest) change.step({ do: 'deleteSessions', userId, upToId: newest.id, exceptId });
  }

  private async deleteOne(
    change: PendingChange,
    id: string,
    how: Ending,
    client: Client,
  ): Promise<Session | undefined> {
    const [session] = await this.uses.store.sessions.findByIds([id]);
    if (!session) return undefined;
    change.step({ do: 'deleteSession', id });
    for (const eventsOf of this.uses.sessionEndEvents) {
      change.record(...(await eventsOf(session, how, client)));
    }
    return session;
  }

  /** Each session that these access and refresh tokens name, once. */
  async namedBy(tokens: string[]): Promise<SessionRef[]> {
    const genuine = await this.genuineRefreshTokens(tokens);
    const refs = [
      ...tokens.flatMap((token) => this.uses.authenticator.claimsOf(token) ?? []),
      ...genuine.map(({ session }) => ({ sessionId: session.id, userId: session.userId })),
    ];
    return [...new Map(refs.map((ref) => [ref.sessionId, ref])).values()];
  }

  /** The refresh tokens among these that a stored session really issued, latest first. */
  async genuineRefreshTokens(
    texts: string[],
  ): Promise<{ token: RefreshToken; session: Session }[]> {
    const tokens = texts.flatMap((text) => parseRefreshToken(text) ?? []);
    if (tokens.length === 0) return [];
    const sessions = await this.uses.store.sessions.findByIds(
      tokens.map(({ sessionId }) => sessionId),
    );
    // After a change of COOKIE_DOMAIN, a browser sends an outdated cookie beside the current one.
    tokens.sort((a, b) => b.sessionId.localeCompare(a.sessionId) || b.generation - a.generation);
    return tokens.flatMap((token) => {
      const session = sessions.find(({ id }) => id === token.sessionId);
      return session && wasIssuedBy(session, token) ? [{ token, session }] : [];
    });
  }
}
