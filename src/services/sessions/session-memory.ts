import { cacheKeyOf, PackedCache, type CacheKey } from '../../lib/packed-cache';
import { EVERYTHING, parseChange } from '../change-feed';
import { REMEMBERED, type Remembered } from './remembered';

/** Up to this many fit on the heap as well, which spares each request a digest and a parse. */
const FEW = 20_000;

/**
 * The tokens that an instance has verified, with their sessions. A change touches none of them: it
 * is noted with a version, and what was read at an earlier one no longer counts.
 * That also catches a read which a change overtook.
 */
export class SessionMemory {
  /** Take it before a read, and keep it with the result. */
  version = 0;
  private readonly entries: PackedCache<Remembered>;
  /** Copies of entries, by token. Dropping one is always safe. */
  private readonly unpacked = new Map<string, Remembered>();
  /** By the id of a session or of a user. */
  private readonly changedAt = new Map<string, number>();
  /** Nothing older can be trusted. */
  private oldestVersion = 0;

  constructor(private readonly capacity: number) {
    this.entries = new PackedCache(capacity, REMEMBERED);
  }

  get size(): number {
    return this.entries.size;
  }

  get(token: string): Remembered | undefined {
    const copy = this.unpacked.get(token);
    if (copy && this.isCurrent(copy)) return copy;
    const entry = this.entries.get(cacheKeyOf(token));
    if (!entry || !this.isCurrent(entry)) return undefined;
    if (this.size < Math.min(FEW, this.capacity)) {
      // Through a buffer, because a slice of a string keeps the whole Cookie header in memory.
      this.unpacked.set(Buffer.from(token).toString(), entry);
    }
    return entry;
  }

  keep(token: string, entry: Remembered): void {
    this.unpacked.delete(token);
    this.entries.set(cacheKeyOf(token), entry);
  }

  /** Takes a key that the sweep gave. */
  forget(key: CacheKey): void {
    this.unpacked.clear();
    this.entries.delete(key);
  }

  noteChanges(changes: string[]): void {
    this.version++;
    for (const { kind, id } of changes.map(parseChange)) {
      if (kind === 'session' || kind === 'user') this.changedAt.set(id, this.version);
      if (kind === EVERYTHING) this.oldestVersion = this.version;
    }
  }

  /** Gives, in batches, what was used since the last sweep. Forgets the rest, and the changes. */
  *sweep(batchSize: number): Generator<[CacheKey, Remembered][]> {
    const startedAt = this.version;
    this.unpacked.clear();
    const renew = (entry: Remembered): Remembered | undefined =>
      this.isCurrent(entry) ? entry : undefined;
    const batch: [CacheKey, Remembered][] = [];
    for (const kept of this.entries.sweep(renew)) {
      if (batch.push(kept) === batchSize) yield batch.splice(0);
    }
    // Using a copy does not mark its entry as used.
    this.unpacked.clear();
    this.oldestVersion = Math.max(this.oldestVersion, startedAt);
    for (const [id, version] of this.changedAt) if (version <= startedAt) this.changedAt.delete(id);
    if (batch.length > 0) yield batch;
  }

  /** One that is current takes the present version, so that it is checked once for each change. */
  private isCurrent(entry: Remembered): boolean {
    if (entry.version === this.version) return true;
    const neededVersion = Math.max(
      this.oldestVersion,
      this.changedAt.get(entry.claims.sessionId) ?? 0,
      this.changedAt.get(entry.claims.userId) ?? 0,
    );
    if (entry.version < neededVersion) return false;
    entry.version = this.version;
    return true;
  }
}
