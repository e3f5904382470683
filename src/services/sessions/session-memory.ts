import type { LRUCache } from 'lru-cache';
import { newLru } from '../../lib/lru';
import { EVERYTHING, parseChange } from '../change-feed';
import type { SessionRef } from './claims';
import type { LiveSession } from './live-sessions';

export interface Remembered extends SessionRef {
  /** Undefined if it has ended. */
  readonly live: LiveSession | undefined;
  /** It is known to have been right at this version. */
  version: number;
  wasUsed: boolean;
}

/**
 * The sessions that an instance has read. A change touches none of them: it is noted with a
 * version, and a session that was read at an earlier one is dropped when it is next asked for.
 * That also catches a read which a change overtook.
 */
export class SessionMemory {
  /** Take it before a read, and give it to `keep`. */
  version = 0;
  private readonly entries: LRUCache<string, Remembered>;
  /** By the id of a session or of a user. */
  private readonly changedAt = new Map<string, number>();
  /** Nothing older can be trusted. */
  private oldestVersion = 0;

  constructor(capacity: number) {
    this.entries = newLru(capacity);
  }

  get size(): number {
    return this.entries.size;
  }

  get(sessionId: string): Remembered | undefined {
    const entry = this.entries.get(sessionId);
    if (!entry || !this.isCurrent(entry)) return undefined;
    entry.wasUsed = true;
    return entry;
  }

  keep({ sessionId, userId }: SessionRef, live: LiveSession | undefined, version: number): void {
    this.entries.set(sessionId, { sessionId, userId, live, version, wasUsed: true });
  }

  forget(sessionId: string): void {
    this.entries.delete(sessionId);
  }

  noteChanges(changes: string[]): void {
    this.version++;
    for (const { kind, id } of changes.map(parseChange)) {
      if (kind === 'session' || kind === 'user') this.changedAt.set(id, this.version);
      if (kind === EVERYTHING) this.oldestVersion = this.version;
    }
  }

  /** Forgets the changes, and every session but those used since the last sweep, which it gives. */
  sweep(): Remembered[] {
    const all = [...this.entries.values()];
    const kept: Remembered[] = [];
    for (const entry of all) {
      if (entry.wasUsed && this.isCurrent(entry)) kept.push(entry);
      else this.entries.delete(entry.sessionId);
      entry.wasUsed = false;
    }
    this.changedAt.clear();
    this.oldestVersion = this.version;
    return kept;
  }

  private isCurrent(entry: Remembered): boolean {
    if (entry.version === this.version) return true;
    const neededVersion = Math.max(
      this.oldestVersion,
      this.changedAt.get(entry.sessionId) ?? 0,
      this.changedAt.get(entry.userId) ?? 0,
    );
    if (entry.version < neededVersion) return false;
    entry.version = this.version;
    return true;
  }
}
