import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import { Batcher } from '../../lib/batcher';
import type { Clock } from '../../lib/clock';
import type { ChangeFeed } from '../change-feed';
import type { AccessTokens } from './access-tokens';
import type { Activity } from './activity';
import type { AccessClaims, SessionRef } from './claims';
import { claimsOfKey, isKeyToken } from './key-tokens';
import type { Caller, LiveSession, LiveSessions } from './live-sessions';
import { SessionMemory } from './session-memory';

const RECHECK_BATCH = 200;

export interface IdentifyOptions {
  evenExpired?: boolean;
  /** Also someone who may do nothing but set up a second factor. */
  evenToEnrol?: boolean;
}

interface Uses {
  live: LiveSessions;
  activity: Activity;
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
  readonly lookups = { hits: 0, misses: 0 };
  readonly memory: SessionMemory;
  private readonly reads: Batcher<SessionRef, Map<string, LiveSession>>;

  constructor(private readonly uses: Uses) {
    this.memory = new SessionMemory(uses.config.sessionCacheSize);
    this.reads = new Batcher((refs) => uses.live.read(refs));
    uses.feed.subscribe((changes) => {
      this.memory.noteChanges(changes);
    });
  }

  /** The usual case, without a promise. Undefined decides nothing: ask `identify` then. */
  recall([token]: string[]): Caller | undefined {
    const { tokens, feed, clock, activity } = this.uses;
    const claims = token === undefined ? undefined : tokens.known(token);
    const live = claims && this.memory.get(claims.sessionId)?.live;
    if (!live || live.caller.mustEnrol || !feed.isFresh) return undefined;
    const now = clock.now();
    if (claims.expiresAt <= now || live.expiresAt <= now || activity.isDue(live, now)) {
      return undefined;
    }
    this.lookups.hits++;
    return live.caller;
  }

  /** The caller behind the first live token. Tokens that are not ours are ignored. */
  async identify(tokens: string[], options: IdentifyOptions = {}): Promise<Caller> {
    let sawExpired = false;
    for (const token of tokens) {
      const claims = this.claimsOf(token);
      if (!claims) continue;
      // Only now, because a visitor needs no store.
      if (!this.uses.feed.isFresh) await this.uses.feed.whenFresh();
      if (claims.expiresAt <= this.uses.clock.now() && !options.evenExpired) {
        sawExpired = true;
        continue;
      }
      const caller = await this.callerOf(claims, token);
      if (caller?.mustEnrol && !options.evenToEnrol) {
        throw new ApiError('SECOND_FACTOR_SETUP_REQUIRED');
      }
      if (caller) return caller;
    }
    throw new ApiError(sawExpired ? 'TOKEN_EXPIRED' : 'UNAUTHORIZED');
  }

  /** Catches what nobody announced: another application's edit, or a crash in mid-logout. */
  async recheck(): Promise<void> {
    const { tokens, live, activity } = this.uses;
    tokens.prune();
    const inUse = this.memory.sweep();
    for (let start = 0; start < inUse.length; start += RECHECK_BATCH) {
      const batch = inUse.slice(start, start + RECHECK_BATCH);
      const stored = await live.read(batch);
      for (const { sessionId, live: known } of batch) {
        const isSame =
          JSON.stringify(stored.get(sessionId)?.caller) === JSON.stringify(known?.caller);
        if (!isSame) this.memory.forget(sessionId);
      }
      await activity.noteMany([...stored.values()]);
      // SQLite answers without yielding, so requests get their turn here.
      await nextTurn();
    }
  }

  private claimsOf(token: string): AccessClaims | undefined {
    const { tokens } = this.uses;
    return isKeyToken(token) ? (tokens.known(token) ?? claimsOfKey(token)) : tokens.read(token);
  }

  private async callerOf(claims: AccessClaims, token: string): Promise<Caller | undefined> {
    const { clock, activity } = this.uses;
    const now = clock.now();
    const known = this.memory.get(claims.sessionId);
    // Another instance may have put its end off since it was read.
    const isHit = known && (!known.live || known.live.expiresAt > now);
    this.lookups[isHit ? 'hits' : 'misses']++;
    const live = isHit ? known.live : await this.learn(claims, token);
    if (!live || live.expiresAt <= now) return undefined;
    if (activity.isDue(live, now)) await activity.note(live, now);
    return live.caller;
  }

  private async learn(claims: AccessClaims, token: string): Promise<LiveSession | undefined> {
    const { version } = this.memory;
    const live = (await this.reads.ask(claims)).get(claims.sessionId);
    if (isKeyToken(token)) {
      // Anyone can make up keys, and must not get to fill the memory with them.
      if (!live) return undefined;
      this.uses.tokens.remember(token, claims);
    }
    this.memory.keep(claims, live, version);
    return live;
  }
}
