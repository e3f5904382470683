import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import { Batcher } from '../../lib/batcher';
import type { Clock } from '../../lib/clock';
import type { ChangeFeed } from '../change-feed';
import type { AccessTokens } from './access-tokens';
import type { Activity } from './activity';
import type { AccessClaims, SessionRef } from './claims';
import type { Caller, LiveSession, LiveSessions } from './live-sessions';
import type { Remembered } from './remembered';
import { SessionMemory } from './session-memory';
import { kindOf } from './token-kind';

const RECHECK_BATCH = 200;

export interface IdentifyOptions {
  evenExpired?: boolean;
  /** Memory may be a second behind, which is too much for a request that writes. */
  fromStore?: boolean;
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
 * Turns access tokens into a caller. A token is verified and its session read once. Both are then
 * remembered, until the change feed says that the session or its user has changed.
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
    const { feed, clock, activity } = this.uses;
    const known = token === undefined ? undefined : this.memory.get(token);
    if (!known?.live || known.live.caller.mustEnrol || !feed.isFresh) return undefined;
    const { claims, live } = known;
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
      let known = this.memory.get(token);
      const claims = known?.claims ?? this.claimsOf(token);
      if (!claims) continue;
      // Only now, because a visitor needs no store.
      if (!this.uses.feed.isFresh) {
        await this.uses.feed.whenFresh();
        known = this.memory.get(token);
      }
      if (claims.expiresAt <= this.uses.clock.now() && !options.evenExpired) {
        sawExpired = true;
        continue;
      }
      const caller = await this.callerOf(token, claims, options.fromStore ? undefined : known);
      if (caller?.mustEnrol && !options.evenToEnrol) {
        throw new ApiError('SECOND_FACTOR_SETUP_REQUIRED');
      }
      if (caller) return caller;
    }
    throw new ApiError(sawExpired ? 'TOKEN_EXPIRED' : 'UNAUTHORIZED');
  }

  /** Catches what nobody announced: another application's edit, or a crash in mid-logout. */
  async recheck(): Promise<void> {
    const { live, activity } = this.uses;
    for (const batch of this.memory.sweep(RECHECK_BATCH)) {
      const stored = await live.read(batch.map(([, { claims }]) => claims));
      for (const [key, known] of batch) {
        const { caller } = stored.get(known.claims.sessionId) ?? {};
        if (JSON.stringify(caller) !== JSON.stringify(known.live?.caller)) this.memory.forget(key);
      }
      await activity.noteMany([...stored.values()]);
      // SQLite answers without yielding, so requests get their turn here.
      await nextTurn();
    }
  }

  private claimsOf(token: string): AccessClaims | undefined {
    const kind = kindOf(token, this.uses.live.tokenKinds);
    return kind ? kind.claimsOf(token) : this.uses.tokens.read(token);
  }

  private async callerOf(
    token: string,
    claims: AccessClaims,
    known: Remembered | undefined,
  ): Promise<Caller | undefined> {
    const { clock, activity } = this.uses;
    const now = clock.now();
    // Another instance may have put its end off since it was read.
    const isHit = known && (!known.live || known.live.expiresAt > now);
    this.lookups[isHit ? 'hits' : 'misses']++;
    const entry = isHit ? known : await this.read(claims);
    const { live } = entry;
    // Anyone can make up a token that is not signed, and must not get to fill the memory with them.
    if (!isHit && (live || !kindOf(token, this.uses.live.tokenKinds)))
      this.memory.keep(token, entry);
    if (!live || live.expiresAt <= now) return undefined;
    if (activity.isDue(live, now)) {
      // Before the write, so that the requests which come meanwhile make none.
      live.activeAt = now;
      this.memory.keep(token, entry);
      await activity.note(live.caller, now);
    }
    return live.caller;
  }

  private async read(claims: AccessClaims): Promise<Remembered> {
    const { version } = this.memory;
    const live = (await this.reads.ask(claims)).get(claims.sessionId);
    return { claims, version, live: live?.caller.user.id === claims.userId ? live : undefined };
  }
}
