import type { Lifetimes } from '../../config/config';
import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import type { Session, SessionKind, User } from '../../models/records';
import type { Repositories } from '../../repositories/store';
import type { AccessTokens, IssuedToken } from './access-tokens';
import type { Actor, AuditLog, Client } from '../audit/audit-log';
import type { Caller } from './authenticator';
import type { ChangeFeed } from '../change-feed';
import {
  newRefreshSecrets,
  parseRefreshToken,
  wasIssuedBy,
  writeRefreshToken,
  type RefreshToken,
} from './refresh-tokens';
import { KINDS } from './session-kinds';
import { stampFor, stillBelongsTo } from './standing';

const MAX_LISTED = 200;

/** A signed-in person, acting from somewhere. */
export interface Agent extends Caller {
  client: Client;
}

/** What a sign-in or a refresh hands to the client. */
export interface Grant {
  user: User;
  session: Session;
  access: IssuedToken;
  refresh?: IssuedToken;
}

/** Starts, lists and ends sessions. */
export class Sessions {
  private readonly newId: () => string;

  constructor(
    private readonly store: Repositories,
    private readonly tokens: AccessTokens,
    private readonly feed: ChangeFeed,
    private readonly audit: AuditLog,
    private readonly clock: Clock,
    private readonly lifetimes: Lifetimes,
  ) {
    this.newId = createIdMaker(clock);
  }

  /** `replacing` are the tokens that came with the request. Their sessions end. */
  async start(user: User, kind: SessionKind, client: Client, replacing: string[]): Promise<Grant> {
    const now = this.clock.now();
    const secrets = KINDS[kind].refresh === 'none' ? undefined : newRefreshSecrets();
    const session: Session = {
      id: this.newId(),
      userId: user.id,
      kind,
      securityStamp: stampFor(user, kind),
      address: client.address,
      userAgent: client.userAgent,
      createdAt: now,
      refreshedAt: now,
      expiresAt: secrets
        ? this.renewedExpiry(now, now)
        : now + this.lifetimes[KINDS[kind].accessLifetime],
      refreshDigest: secrets?.refreshDigest ?? null,
      refreshKey: secrets?.refreshKey ?? null,
      generation: 0,
      spentAt: [],
    };
    await this.store.sessions.insert(session);
    await this.logOut(replacing, client);
    await this.audit.record('login.succeeded', { user, client }, user, {
      kind,
      sessionId: session.id,
    });
    return this.grant(user, session, secrets?.seed);
  }

  /** Each refresh starts the idle lifetime again, but never past the absolute one. */
  renewedExpiry(createdAt: number, now: number): number {
    return Math.min(now + this.lifetimes.refreshToken, createdAt + this.lifetimes.sessionMax);
  }

  grant(user: User, session: Session, seed: string | undefined): Grant {
    const access = this.tokens.issue(
      user,
      session,
      this.lifetimes[KINDS[session.kind].accessLifetime],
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
    return this.tokens.issue(user, session, this.lifetimes.bearerToken, { id: user.id }).value;
  }

  /** Other applications on the same host use cookies called `session` and `token` too. */
  isOurs(token: string): boolean {
    return parseRefreshToken(token) !== undefined || this.tokens.read(token) !== undefined;
  }

  /** Ends the sessions that these tokens name, even expired ones. Tells whether there was any. */
  async logOut(tokens: string[], client: Client): Promise<boolean> {
    const byAccess = tokens.flatMap((token) => this.tokens.read(token)?.sessionId ?? []);
    const genuine = await this.genuineRefreshTokens(tokens);
    const byRefresh = new Map(genuine.map(({ session }) => [session.id, session]));
    let endedAny = false;
    for (const id of new Set([...byAccess, ...byRefresh.keys()])) {
      const session = byRefresh.get(id) ?? (await this.store.sessions.findByIds([id]))[0];
      // Announced even when it is gone: this may be the retry of a logout that was cut short.
      if (!(await this.end(id)) || !session) continue;
      const [user] = await this.store.users.findByIds([session.userId]);
      await this.audit.record('logout', { user, client }, user, { sessionId: id });
      endedAny = true;
    }
    return endedAny;
  }

  async listOf(user: User): Promise<Session[]> {
    const now = this.clock.now();
    const sessions = await this.store.sessions.listByUser(user.id, MAX_LISTED);
    return sessions.filter((session) => session.expiresAt > now && stillBelongsTo(session, user));
  }

  async endOwn(agent: Agent, sessionId: string): Promise<void> {
    const [session] = await this.store.sessions.findByIds([sessionId]);
    if (session?.userId !== agent.user.id) {
      throw new ApiError('NOT_FOUND', { message: 'Session not found' });
    }
    await this.end(sessionId);
    await this.audit.record('session.ended', agent, agent.user, { sessionId });
  }

  async endAllOf(user: Caller['user'], actor: Actor, exceptId?: string): Promise<void> {
    await this.feed.announcing(`user:${user.id}`, () =>
      this.store.sessions.deleteByUser(user.id, exceptId),
    );
    await this.audit.record('sessions.ended', actor, user);
  }

  end(sessionId: string): Promise<boolean> {
    return this.feed.announcing(`session:${sessionId}`, () =>
      this.store.sessions.delete(sessionId),
    );
  }

  /** The refresh tokens among these that a stored session really issued, latest first. */
  async genuineRefreshTokens(
    texts: string[],
  ): Promise<{ token: RefreshToken; session: Session }[]> {
    const tokens = texts.flatMap((text) => parseRefreshToken(text) ?? []);
    if (tokens.length === 0) return [];
    const sessions = await this.store.sessions.findByIds(tokens.map(({ sessionId }) => sessionId));
    // After a change of COOKIE_DOMAIN, a browser sends an outdated cookie beside the current one.
    tokens.sort((a, b) => b.sessionId.localeCompare(a.sessionId) || b.generation - a.generation);
    return tokens.flatMap((token) => {
      const session = sessions.find(({ id }) => id === token.sessionId);
      return session && wasIssuedBy(session, token) ? [{ token, session }] : [];
    });
  }
}
