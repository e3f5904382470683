import { LRUCache } from 'lru-cache';
import { EVERYTHING, parseChange } from '../change-feed';
import type { LiveSession } from './live-sessions';
import type { AccessClaims } from './session-tokens';

/** The version of a session that must be read before it counts. */
export const UNREAD = -1;

export interface CacheEntry {
  readonly token: string;
  readonly claims: AccessClaims;
  /** Undefined if the session has ended. */
  live: LiveSession | undefined;
  /** `live` is known to have been right at this version of the cache. */
  version: number;
  /** Since the last sweep. */
  wasUsed: boolean;
}

export const unread = (token: string, claims: AccessClaims): CacheEntry => ({
  // Through a buffer, because a slice of a string keeps the whole Cookie header in memory.
  token: Buffer.from(token).toString(),
  claims,
  live: undefined,
  version: UNREAD,
  wasUsed: true,
});

/**
 * The tokens that an instance has verified, with their sessions. A change touches none of them: it
 * is noted with a version, and what was read at an earlier one no longer counts.
 * That also catches a read which a change overtook.
 */
export class SessionCache {
  /** Take it before a read, and keep it with the result. */
  version = 0;
  private readonly entries: LRUCache<string, CacheEntry>;
  /** By the id of a session or of a user. */
  private readonly changedAt = new Map<string, number>();
  /** Nothing older can be trusted. */
  private oldestVersion = 0;

  constructor(capacity: number) {
    // `max` would set aside room for all of them at the start.
    this.entries = new LRUCache({ maxSize: capacity, sizeCalculation: () => 1 });
  }

  get size(): number {
    return this.entries.size;
  }

  /** Its claims hold for good, but its session only if it `isCurrent`. */
  get(token: string): CacheEntry | undefined {
    const entry = this.entries.get(token);
    if (!entry) return undefined;
    entry.wasUsed = true;
    return entry;
  }

  keep(entry: CacheEntry): void {
    this.entries.set(entry.token, entry);
  }

  /** One that is current takes the present version, so that it is checked once for each change. */
  isCurrent(entry: CacheEntry): boolean {
    if (entry.version === this.version) return true;
    // It also rests on a second person, their session and the roles, so any change may end it.
    if (entry.live?.principal.impersonator) return false;
    const neededVersion = Math.max(
      this.oldestVersion,
      this.changedAt.get(entry.claims.sessionId) ?? 0,
      this.changedAt.get(entry.claims.userId) ?? 0,
    );
    if (entry.version < neededVersion) return false;
    entry.version = this.version;
    return true;
  }

  noteChanges(changes: string[]): void {
    this.version++;
    for (const { kind, id } of changes.map(parseChange)) {
      if (kind === 'session' || kind === 'user') this.changedAt.set(id, this.version);
      if (kind === EVERYTHING) this.oldestVersion = this.version;
    }
  }

  /** Gives what is current and was used since the last sweep. Forgets the rest, and the changes. */
  sweep(): CacheEntry[] {
    const kept: CacheEntry[] = [];
    const dropped: string[] = [];
    this.entries.forEach((entry, key) => {
      if (entry.wasUsed && this.isCurrent(entry)) kept.push(entry);
      else dropped.push(key);
      entry.wasUsed = false;
    });
    for (const key of dropped) this.entries.delete(key);
    this.oldestVersion = this.version;
    this.changedAt.clear();
    return kept;
  }
}
