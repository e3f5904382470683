import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import type { AuditEvent, Profile, Session, User } from '../../models/records';
import { KINDS } from '../../models/session-kinds';
import type { Repositories } from '../../repositories/store';
import type { Actor, AuditLog, Client } from '../audit/audit-log';
import type { ChangeFeed } from '../change-feed';
import type { Hooks } from '../hooks';
import type { Journal } from '../journal/journal';
import { sessionLock, userLock } from '../journal/locks';
import type { PendingChange } from '../journal/pending-change';
import { batchesOf } from '../paging';
import type { Authenticator } from './authenticator';
import type { Caller } from './caller';
import { assertFresh, assertNotImpersonating } from './limits';
import type { LiveSessions } from './live-sessions';
import { parseRefreshToken, wasIssuedBy, type RefreshToken } from './refresh-tokens';
import type { SessionRef } from './session-tokens';
import { endOf, mayUse, stillBelongsTo } from './validity';

const MAX_LISTED = 200;

/** Why a session ends. */
type Ending = 'signed-out' | 'returned' | 'revoked' | 'expired';

interface Dependencies {
  store: Repositories;

  authenticator: Authenticator;
  journal: Journal;
  liveSessions: LiveSessions;
  feed: ChangeFeed;
  audit: AuditLog;
  hooks: Hooks;
  clock: Clock;
  config: Config;
}

/** Lists sessions and ends them. */
export class Sessions {
  constructor(private readonly deps: Dependencies) {}

  /** Other applications on the same host use cookies called `session` and `token` too. */
  isOurs(token: string): boolean {
    return (parseRefreshToken(token) ?? this.deps.authenticator.claimsOf(token)) !== undefined;
  }

  /** Ends the sessions that these tokens name, even expired ones. Tells whether there was any. */
  async logOut(tokens: string[], client: Client): Promise<boolean> {
    let endedAny = false;
    for (const { sessionId } of await this.namedBy(tokens)) {
      let signedOut: User | undefined;
      const hasEnded = await this.end(sessionId, { client }, 'signed-out', async (session) => {
        const [user] = await this.deps.store.users.findByIds([session.userId]);
        // The end of an impersonation is no sign-out of the user's.
        signedOut = session.actor ? undefined : user;
        const by = { user, client, impersonator: session.actor ?? undefined };
        return this.deps.audit.event('logout', by, user, { sessionId });
      });
      if (hasEnded && signedOut) {
        await this.deps.hooks.tell('afterSignOut', { user: signedOut }, client);
      }
      endedAny ||= hasEnded;
    }
    return endedAny;
  }

  /** Whether one of these tokens names a live session of this user. A weak one does not count. */
  async includeOneOf(user: User, tokens: string[]): Promise<boolean> {
    const { store, clock, config } = this.deps;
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
      await this.deps.store.sessions.listByUser(user.id, { limit: MAX_LISTED }),
      user,
    );
  }

  async countOf(user: User, exceptId?: string): Promise<number> {
    let count = 0;
    for await (const batch of batchesOf((page) =>
      this.deps.store.sessions.listByUser(user.id, page),
    )) {
      count += (await this.liveAmong(batch, user)).filter(({ id }) => id !== exceptId).length;
    }
    return count;
  }

  private async liveAmong(sessions: Session[], user: User): Promise<Session[]> {
    const now = this.deps.clock.now();
    const isValid = await Promise.all(
      sessions.map((each) => this.deps.liveSessions.isImpersonatorValid(each, now)),
    );
    return sessions.filter(
      (session, index) =>
        isValid[index] &&
        endOf(session, this.deps.config.lifetimes) > now &&
        stillBelongsTo(session, user),
    );
  }

  /** For the session that is about to add a factor, which it will then be asked to have shown. */
  markTwoFactor(sessionId: string, openedWith?: string): Promise<void> {
    return this.deps.store.sessions.markMany([sessionId], {
      isTwoFactor: true,
      ...(openedWith && { openedWith }),
    });
  }

  async markConfirmed(caller: Caller): Promise<void> {
    const { feed, store, clock, audit } = this.deps;
    const { sessionId } = caller;
    // First, so that no session becomes recent without its record.
    await audit.record('session.confirmed', caller, caller.user, { sessionId });
    await feed.announcing(`session:${sessionId}`, () =>
      store.sessions.markMany([sessionId], { confirmedAt: clock.now() }),
    );
  }

  assertMayEndOthers(caller: Caller): void {
    assertNotImpersonating(caller);
    if (this.deps.config.sessionEndNeedsSignIn) assertFresh(caller.confirmedAt, this.deps.clock);
  }

  async endOthers(caller: Caller): Promise<void> {
    this.assertMayEndOthers(caller);
    await this.endAllOf(caller.user, caller, caller.sessionId);
  }

  async endOwn(caller: Caller, sessionId: string): Promise<void> {
    if (sessionId !== caller.sessionId) this.assertMayEndOthers(caller);
    await this.endOneOf(caller.user, sessionId, caller);
  }

  async endOneOf(user: Profile, sessionId: string, actor: Actor): Promise<void> {
    const [session] = await this.deps.store.sessions.findByIds([sessionId]);
    if (session?.userId !== user.id) {
      throw new ApiError('NOT_FOUND', { message: 'Session not found' });
    }
    await this.end(sessionId, actor, 'revoked', () =>
      this.deps.audit.event('session.ended', actor, user, { sessionId }),
    );
  }

  async endAllOf(user: Profile, actor: Actor, exceptId?: string): Promise<void> {
    const { store, journal, audit } = this.deps;
    await journal.run(actor, [userLock(user.id)], async (change) => {
      await this.deleteAllOf(change, user.id, exceptId ?? null);
      for (const { id, userId } of await store.sessions.listImpersonations()) {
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
    const { store, journal } = this.deps;
    const lock = sessionLock(sessionId);
    const [stored] = await store.sessions.findStatuses([sessionId]);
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

  /** Ends the impersonations that have expired, or that their impersonator may no longer have. */
  async endVoidImpersonations(isWanted: (session: Session) => boolean = () => true): Promise<void> {
    const { store, liveSessions, clock } = this.deps;
    for (const session of (await store.sessions.listImpersonations()).filter(isWanted)) {
      const now = clock.now();
      if (await liveSessions.isImpersonatorValid(session, now)) continue;
      await this.end(
        session.id,
        { client: session },
        session.expiresAt <= now ? 'expired' : 'revoked',
      );
    }
  }

  /** Adds to a change the deletion of the sessions that this user has now, but for impersonations. */
  async deleteAllOf(change: PendingChange, userId: string, exceptId: string | null): Promise<void> {
    const [newest] = await this.deps.store.sessions.listByUser(userId, { limit: 1 });
    if (newest) change.step({ do: 'deleteSessions', userId, upToId: newest.id, exceptId });
  }

  private async deleteOne(
    change: PendingChange,
    id: string,
    how: Ending,
    client: Client,
  ): Promise<Session | undefined> {
    const [session] = await this.deps.store.sessions.findByIds([id]);
    if (!session) return undefined;
    change.step({ do: 'deleteSession', id });
    if (session.actor) {
      // The event is the impersonator's, so it must not bear the address of someone who ended it for them.
      const by = { client: how === 'revoked' ? session : client, user: session.actor };
      const user = { id: session.userId, email: await this.emailOfImpersonated(session.userId) };
      change.record(this.deps.audit.event('impersonation.ended', by, user, { sessionId: id, how }));
    }
    return session;
  }

  /** Deleting the account ends an impersonation too, and then only the log has the email. */
  private async emailOfImpersonated(userId: string): Promise<string> {
    const { users, audit } = this.deps.store;
    const [user] = await users.findByIds([userId]);
    if (user) return user.email;
    const [started] = await audit.list({ userId, action: 'impersonation.started', limit: 1 });
    return started?.subjectEmail ?? '';
  }

  /** Each session that these access and refresh tokens name, once. */
  async namedBy(tokens: string[]): Promise<SessionRef[]> {
    const genuine = await this.genuineRefreshTokens(tokens);
    const refs = [
      ...tokens.flatMap((token) => this.deps.authenticator.claimsOf(token) ?? []),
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
    const sessions = await this.deps.store.sessions.findByIds(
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
