import { LRUCache } from 'lru-cache';
import { Batcher } from '../../lib/batcher';
import { MINUTE } from '../../lib/clock';
import { EVERYTHING, parseChange, type ChangeFeed } from '../../services/change-feed';
import type { OrgWithRole, Roster } from '../../services/memberships/roster';
import type { OrgRole } from './types';

/** One person's, by the organisation's id. */
export type Roles = Map<string, OrgRole>;

interface Entry {
  reading: Promise<Roles>;
  /** Unset until the read is over. */
  roles?: Roles;
  /** What the read before this one gave. */
  earlier: Roles | undefined;
  /** This catches a change that a crash left unannounced. */
  goodUntil: number;
}

/**
 * Caches all of a person's roles, so made-up ids cost no store call and take no room.
 * A change outdates the entry, and so also the result of a read that it overtook.
 */
export class RoleCache {
  private readonly entries: LRUCache<string, Entry>;
  private readonly reads: Batcher<string, Map<string, OrgWithRole[]>>;

  constructor(roster: Roster, feed: ChangeFeed, capacity: number) {
    this.entries = new LRUCache({ maxSize: capacity, sizeCalculation: () => 1 });
    this.reads = new Batcher((userIds) => roster.orgsOfMany(userIds));
    feed.subscribe((changes) => {
      for (const { kind, id } of changes.map(parseChange)) this.forget(kind, id);
    });
  }

  /** It may be out of date, but not for long while a socket's condition is being watched. */
  lastRead(userId: string): Roles | undefined {
    const entry = this.entries.get(userId);
    return entry?.roles ?? entry?.earlier;
  }

  read(userId: string): Promise<Roles> {
    return (this.entryOf(userId) ?? this.startReading(userId)).reading;
  }

  private entryOf(userId: string): Entry | undefined {
    const entry = this.entries.get(userId);
    return entry && entry.goodUntil > performance.now() ? entry : undefined;
  }

  private startReading(userId: string): Entry {
    const entry: Entry = {
      earlier: this.lastRead(userId),
      // A little short of the minute after which a socket is checked again.
      goodUntil: performance.now() + 0.9 * MINUTE,
      reading: this.reads.ask(userId).then(
        (found) => (entry.roles = new Map(found.get(userId)?.map(({ id, role }) => [id, role]))),
        (error: unknown) => {
          entry.goodUntil = 0;
          throw error;
        },
      ),
    };
    this.entries.set(userId, entry);
    return entry;
  }

  private forget(kind: string, id: string): void {
    const named = kind === 'user' && this.entries.peek(id);
    if (named) named.goodUntil = 0;
    if (kind !== 'org' && kind !== EVERYTHING) return;
    for (const entry of this.entries.values()) {
      if (kind === EVERYTHING || !entry.roles || entry.roles.has(id)) entry.goodUntil = 0;
    }
  }
}
