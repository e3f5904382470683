import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { LRUCache } from 'lru-cache';
import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import { MINUTE, type Clock } from '../../lib/clock';
import { EVERYTHING, parseChange, type ChangeFeed } from '../change-feed';
import type { AccessClaims, AccessTokens } from './access-tokens';
import { isKeyToken, keyBehind, sessionIdOfKey } from './key-tokens';
import type { Caller, LiveSession, LiveSessions } from './live-sessions';
import { idleLimitOf } from './standing';

const ENDED = 'ended';
const RECHECK_BATCH = 100;

export interface IdentifyOptions {
  evenExpired?: boolean;
  /** Also someone who may do nothing but set up a second factor. */
  evenToEnrol?: boolean;
}

interface Uses {
  live: LiveSessions;
  tokens: AccessTokens;
  feed: ChangeFeed;
  clock: Clock;
  config: Config;
}

/**
 * Turns access tokens into a caller. A session is read from the store once and then remembered,
 * until the change feed says that it or its user has changed.
 */
export class Authenticator {
  private readonly remembered: LRUCache<string, LiveSession | typeof ENDED>;
  /** Counts the times that something was forgotten, to spot a read that a change overtook. */
  private epoch = 0;

  constructor(private readonly uses: Uses) {
    this.remembered = new LRUCache({ max: uses.config.sessionCacheSize });
    uses.feed.subscribe((changes) => {
      this.forget(changes);
    });
  }

  /** The caller behind the first live token. Tokens that are not ours are ignored. */
  async identify(
    tokens: string[],
    { evenExpired, evenToEnrol }: IdentifyOptions = {},
  ): Promise<Caller> {
    // A visitor needs no store.
    if (!tokens.some((token) => this.claimsOf(token))) throw new ApiError('UNAUTHORIZED');
    if (!this.uses.feed.isFresh) await this.uses.feed.whenFresh();
    let sawExpired = false;
    for (const token of tokens) {
      const claims = this.claimsOf(token);
      if (!claims) continue;
      if (claims.expiresAt <= this.uses.clock.now() && !evenExpired) {
        sawExpired = true;
        continue;
      }
      const caller = await this.callerOf(claims.sessionId);
      if (caller?.mustEnrol && !evenToEnrol) throw new ApiError('SECOND_FACTOR_SETUP_REQUIRED');
      if (caller) return caller;
    }
    throw new ApiError(sawExpired ? 'TOKEN_EXPIRED' : 'UNAUTHORIZED');
  }

  /** Catches what nobody announced: another application's edit, or a crash in mid-logout. */
  async recheck(): Promise<void> {
    const inUse = this.uses.tokens.prune();
    for (const id of [...this.remembered.keys()]) if (!inUse.has(id)) this.remembered.delete(id);
    const ids = [...this.remembered.keys()];
    for (let start = 0; start < ids.length; start += RECHECK_BATCH) {
      const batch = ids.slice(start, start + RECHECK_BATCH);
      const callers = await this.uses.live.read(batch);
      for (const id of batch) {
        const known = this.remembered.peek(id);
        if (
          !isDeepStrictEqual(callers.get(id)?.caller, known === ENDED ? undefined : known?.caller)
        ) {
          this.remembered.delete(id);
        }
      }
      // SQLite answers without yielding, so requests get their turn here.
      await nextTurn();
    }
  }

  private claimsOf(token: string): AccessClaims | undefined {
    if (!isKeyToken(token)) return this.uses.tokens.read(token);
    const sessionId = sessionIdOfKey(token);
    return sessionId ? { sessionId, expiresAt: Infinity } : undefined;
  }

  private async callerOf(sessionId: string): Promise<Caller | undefined> {
    const { clock, config, live } = this.uses;
    const now = clock.now();
    let session = this.remembered.get(sessionId);
    // Another instance may have put its end off since it was read.
    if (!session || (session !== ENDED && session.expiresAt <= now)) {
      session = await this.learn(sessionId);
    }
    if (session === ENDED || session.expiresAt <= now) return undefined;
    const { kind } = session.caller;
    if (
      now - session.activeAt >
      (kind === 'key' ? MINUTE : idleLimitOf(kind, config.lifetimes) / 10)
    ) {
      session.activeAt = now;
      await live.noteActivity(sessionId, now);
    }
    return session.caller;
  }

  private async learn(sessionId: string): Promise<LiveSession | typeof ENDED> {
    const epoch = this.epoch;
    const session = (await this.uses.live.read([sessionId])).get(sessionId) ?? ENDED;
    // Anyone can make up keys, and must not get to fill the memory with them.
    const isMadeUp = session === ENDED && keyBehind(sessionId);
    if (epoch === this.epoch && !isMadeUp) this.remembered.set(sessionId, session);
    return session;
  }

  private forget(changes: string[]): void {
    this.epoch++;
    const userIds = new Set<string>();
    for (const change of changes) {
      const { kind, id } = parseChange(change);
      if (kind === EVERYTHING) this.remembered.clear();
      if (kind === 'session') this.remembered.delete(id);
      if (kind === 'user') userIds.add(id);
    }
    if (userIds.size === 0) return;
    const stale: string[] = [];
    this.remembered.forEach((session, sessionId) => {
      // A session that was refused for its user's role may be good again now.
      if (session === ENDED || userIds.has(session.caller.user.id)) stale.push(sessionId);
    });
    for (const sessionId of stale) this.remembered.delete(sessionId);
  }
}
