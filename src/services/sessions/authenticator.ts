import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import { Batcher } from '../../lib/batcher';
import type { Clock } from '../../lib/clock';
import type { ChangeFeed } from '../change-feed';
import type { AccessTokens } from './access-tokens';
import type { Activity } from './activity';
import type { AccessClaims, SessionRef } from './claims';
import { assertExpectedUser, isExpectedUser } from './expected-user';
import type { Caller, LiveSession, LiveSessions } from './live-sessions';
import { SessionMemory, unread, UNREAD, type Remembered } from './session-memory';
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
  recall([token]: string[], expectedUser?: string): Caller | undefined {
    const { feed, clock, activity } = this.uses;
    const known = token === undefined ? undefined : this.memory.get(token);
    if (!known?.live || known.live.caller.mustEnrol) return undefined;
    if (!this.memory.isCurrent(known) || !feed.isFresh) return undefined;
    const { claims, live } = known;
    const now = clock.now();
    if (claims.expiresAt <= now || live.expiresAt <= now || activity.isDue(live, now)) {
      return undefined;
    }
    if (!isExpectedUser(claims.userId, expectedUser)) return undefined;
    this.lookups.hits++;
    return live.caller;
  }

  /** The caller behind the first live token. Tokens that are not ours are ignored. */
  async identify(
    tokens: string[],
    options: IdentifyOptions = {},
    expectedUser?: string,
  ): Promise<Caller> {
    let sawExpired = false;
    for (const token of tokens) {
      const entry = this.entryOf(token);
      if (!entry) continue;
      // Only now, because a visitor needs no store.
      if (!this.uses.feed.isFresh) await this.uses.feed.whenFresh();
      if (entry.claims.expiresAt <= this.uses.clock.now() && !options.evenExpired) {
        sawExpired = true;
        continue;
      }
      const caller = await this.callerOf(entry, options);
      if (!caller) continue;
      assertExpectedUser(caller.user.id, expectedUser);
      if (caller.mustEnrol && !options.evenToEnrol) {
        throw new ApiError('SECOND_FACTOR_SETUP_REQUIRED');
      }
      return caller;
    }
    throw new ApiError(sawExpired ? 'TOKEN_EXPIRED' : 'UNAUTHORIZED');
  }

  /** What an access token that we signed says, even an expired one. Its session may have ended. */
  claimsOf(token: string): AccessClaims | undefined {
    return kindOf(token, this.uses.live.tokenKinds) ? undefined : this.entryOf(token)?.claims;
  }

  /** Catches what nobody announced: another application's edit, or a crash in mid-logout. */
  async recheck(): Promise<void> {
    const { live, activity } = this.uses;
    const used = this.memory.sweep();
    for (let first = 0; first < used.length; first += RECHECK_BATCH) {
      const batch = used.slice(first, first + RECHECK_BATCH);
      const stored = await live.read(batch.map(({ claims }) => claims));
      for (const entry of batch) {
        const { caller } = stored.get(entry.claims.sessionId) ?? {};
        if (JSON.stringify(caller) !== JSON.stringify(entry.live?.caller)) entry.version = UNREAD;
      }
      await activity.noteMany([...stored.values()]);
      // SQLite answers without yielding, so requests get their turn here.
      await nextTurn();
    }
  }

  /** Verifies the token, unless it is remembered. Undefined if it is not ours. */
  private entryOf(token: string): Remembered | undefined {
    const known = this.memory.get(token);
    if (known) return known;
    const kind = kindOf(token, this.uses.live.tokenKinds);
    const claims = kind ? kind.claimsOf(token) : this.uses.tokens.read(token);
    if (!claims) return undefined;
    const entry = unread(token, claims);
    // Anyone can make up a token that is not signed, and must not get to fill the memory with them.
    if (!kind) this.memory.keep(entry);
    return entry;
  }

  private async callerOf(
    entry: Remembered,
    { fromStore }: IdentifyOptions,
  ): Promise<Caller | undefined> {
    const { clock, activity } = this.uses;
    const now = clock.now();
    // Another instance may have put its end off since it was read.
    const isHit =
      !fromStore && this.memory.isCurrent(entry) && (!entry.live || entry.live.expiresAt > now);
    this.lookups[isHit ? 'hits' : 'misses']++;
    if (!isHit) {
      const { version } = this.memory;
      const found = (await this.reads.ask(entry.claims)).get(entry.claims.sessionId);
      entry.live = found?.caller.user.id === entry.claims.userId ? found : undefined;
      entry.version = version;
      // The store has vouched for a token that is not signed.
      if (entry.live?.caller.kind === 'key') this.memory.keep(entry);
    }
    const { live } = entry;
    if (!live || live.expiresAt <= now) return undefined;
    if (activity.isDue(live, now)) {
      // Before the write, so that the requests which come meanwhile make none.
      live.activeAt = now;
      await activity.note(live.caller, now);
    }
    return live.caller;
  }
}
