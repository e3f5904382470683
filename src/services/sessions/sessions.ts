import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import type { Language, Session, User } from '../../models/records';
import { KINDS } from '../../models/session-kinds';
import type { Repositories } from '../../repositories/store';
import type { Actor, AuditLog, Client } from '../audit/audit-log';
import type { ChangeFeed } from '../change-feed';
import type { AccessTokens, IssuedToken } from './access-tokens';
import { assertFresh } from './limits';
import type { Caller } from './live-sessions';
import {
  parseRefreshToken,
  wasIssuedBy,
  writeRefreshToken,
  type RefreshToken,
} from './refresh-tokens';
import { endOf, mustEnrol, stillBelongsTo } from './standing';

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
  feed: ChangeFeed;
  audit: AuditLog;
  clock: Clock;
  config: Config;
}

/** Issues tokens for sessions, lists them and ends them. */
export class Sessions {
  constructor(private readonly uses: Uses) {}

  /** Each refresh starts the idle lifetime again, but never past the absolute one. */
  renewedExpiry(createdAt: number, now: number): number {
    return Math.min(
      now + this.uses.config.lifetimes.refreshToken,
      createdAt + this.uses.config.lifetimes.sessionMax,
    );
  }

  grant(user: User, session: Session, seed: string | undefined): Grant {
    const access = this.uses.tokens.issue(
      user,
      session,
      this.uses.config.lifetimes[KINDS[session.kind].accessLifetime],
      { mustEnrol: mustEnrol(user, this.uses.config) },
    );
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
    return parseRefreshToken(token) !== undefined || this.uses.tokens.read(token) !== undefined;
  }

  /** Ends the sessions that these tokens name, even expired ones. Tells whether there was any. */
  async logOut(tokens: string[], client: Client): Promise<boolean> {
    const byAccess = tokens.flatMap((token) => this.uses.tokens.read(token)?.sessionId ?? []);
    const genuine = await this.genuineRefreshTokens(tokens);
    const byRefresh = new Map(genuine.map(({ session }) => [session.id, session]));
    let endedAny = false;
    for (const id of new Set([...byAccess, ...byRefresh.keys()])) {
      const session = byRefresh.get(id) ?? (await this.uses.store.sessions.findByIds([id]))[0];
      // Announced even when it is gone: this may be the retry of a logout that was cut short.
      if (!(await this.end(id)) || !session) continue;
      const [user] = await this.uses.store.users.findByIds([session.userId]);
      await this.uses.audit.record('logout', { user, client }, user, { sessionId: id });
      endedAny = true;
    }
    return endedAny;
  }

  async listOf(user: User): Promise<Session[]> {
    const now = this.uses.clock.now();
    const sessions = await this.uses.store.sessions.listByUser(user.id, MAX_LISTED);
    return sessions.filter(
      (session) =>
        endOf(session, this.uses.config.lifetimes) > now && stillBelongsTo(session, user),
    );
  }

  /** For the session that is about to add a factor, which it will then be asked to have shown. */
  markTwoFactor(sessionId: string): Promise<void> {
    return this.uses.store.sessions.markMany([sessionId], { isTwoFactor: true });
  }

  async endOthers(agent: Agent): Promise<void> {
    if (this.uses.config.sessionEndNeedsSignIn) assertFresh(agent, this.uses.clock);
    await this.endAllOf(agent.user, agent, agent.sessionId);
  }

  async endOwn(agent: Agent, sessionId: string): Promise<void> {
    if (this.uses.config.sessionEndNeedsSignIn && sessionId !== agent.sessionId) {
      assertFresh(agent, this.uses.clock);
    }
    const [session] = await this.uses.store.sessions.findByIds([sessionId]);
    if (session?.userId !== agent.user.id) {
      throw new ApiError('NOT_FOUND', { message: 'Session not found' });
    }
    await this.end(sessionId);
    await this.uses.audit.record('session.ended', agent, agent.user, { sessionId });
  }

  async endAllOf(user: Caller['user'], actor: Actor, exceptId?: string): Promise<void> {
    await this.uses.feed.announcing(`user:${user.id}`, () =>
      this.uses.store.sessions.deleteByUser(user.id, exceptId),
    );
    await this.uses.audit.record('sessions.ended', actor, user);
  }

  end(sessionId: string): Promise<boolean> {
    return this.uses.feed.announcing(`session:${sessionId}`, () =>
      this.uses.store.sessions.delete(sessionId),
    );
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
