import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import type { Language, Session, SessionKind, User } from '../../models/records';
import { KINDS } from '../../models/session-kinds';
import type { Repositories } from '../../repositories/store';
import type { Actor, AuditLog, Client } from '../audit/audit-log';
import type { ChangeFeed } from '../change-feed';
import type { AccessTokens, IssuedToken } from './access-tokens';
import type { ActingSessions } from './acting-sessions';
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

interface Uses {
  store: Repositories;
  tokens: AccessTokens;
  authenticator: Authenticator;
  acting: ActingSessions;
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
    for (const ref of await this.namedBy(tokens)) {
      const [session] = await this.uses.store.sessions.findStandings([ref.sessionId]);
      // Announced even when it is gone: this may be the retry of a logout that was cut short.
      if (!(await this.end(ref))) continue;
      const [user] = await this.uses.store.users.findByIds([ref.userId]);
      const by = { user, client, actor: session?.actor ?? undefined };
      await this.uses.audit.record('logout', by, user, { sessionId: ref.sessionId });
      endedAny = true;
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
    const now = this.uses.clock.now();
    const sessions = await this.uses.store.sessions.listByUser(user.id, MAX_LISTED);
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
    await feed.announcing(`session:${sessionId}`, () =>
      store.sessions.markMany([sessionId], { confirmedAt: clock.now() }),
    );
    await audit.record('session.confirmed', agent, agent.user, { sessionId });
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
    await this.end({ sessionId, userId: session.userId });
    await this.uses.audit.record('session.ended', agent, agent.user, { sessionId });
  }

  async endAllOf(user: Caller['user'], actor: Actor, exceptId?: string): Promise<void> {
    await this.uses.feed.announcing(`user:${user.id}`, () =>
      this.uses.store.sessions.deleteByUser(user.id, exceptId),
    );
    await this.uses.acting.interrupt(user.id);
    await this.uses.audit.record('sessions.ended', actor, user);
  }

  async end({ sessionId, userId }: SessionRef): Promise<boolean> {
    const { feed, store, acting } = this.uses;
    const wasLive = await feed.announcing(`session:${sessionId}`, () =>
      store.sessions.delete(sessionId),
    );
    await acting.interrupt(userId);
    return wasLive;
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
