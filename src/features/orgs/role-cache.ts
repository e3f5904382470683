import { LRUCache } from 'lru-cache';
import { Batcher } from '../../lib/batcher';
import { MINUTE } from '../../lib/clock';
import type { OrgRole } from '../../models/orgs';
import { EVERYTHING, parseChange, type ChangeFeed } from '../../services/change-feed';
import type { OrgWithRole, Roster } from '../../services/memberships/roster';

/** One person's, by the organisation's id. */
type Roles = Map<string, OrgRole>;

interface Entry {
  reading: Promise<Roles>;
  /** Unset until the read is over. */
  roles?: Roles;
  /** What the read before this one gave. */
  previous: Roles | undefined;
  /** This catches a change that a crash left unannounced. */
  expiresAt: number;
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
      for (const { kind, id } of changes.map(parseChange)) this.invalidate(kind, id);
    });
  }

  /** It may be out of date, but not for long while a socket's condition is being watched. */
  lastRead(userId: string): Roles | undefined {
    const entry = this.entries.get(userId);
    return entry?.roles ?? entry?.previous;
  }

  read(userId: string): Promise<Roles> {
    return (this.entryOf(userId) ?? this.startReading(userId)).reading;
  }

  private entryOf(userId: string): Entry | undefined {
    const entry = this.entries.get(userId);
    return entry && entry.expiresAt > performance.now() ? entry : undefined;
  }

  private startReading(userId: string): Entry {
    const entry: Entry = {
      previous: this.lastRead(userId),
      // A little short of the minute after which a socket is checked again.
      expiresAt: performance.now() + 0.9 * MINUTE,
      reading: this.reads.ask(userId).then(
        (found) => (entry.roles = new Map(found.get(userId)?.map(({ id, role }) => [id, role]))),
        (error: unknown) => {
          entry.expiresAt = 0;
          throw error;
        },
      ),
    };
    this.entries.set(userId, entry);
    return entry;
  }

  private invalidate(kind: string, id: string): void {
    const named = kind === 'user' && this.entries.peek(id);
    if (named) named.expiresAt = 0;
    if (kind !== 'org' && kind !== EVERYTHING) return;
    for (const entry of this.entries.values()) {
      if (kind === EVERYTHING || !entry.roles || entry.roles.has(id)) entry.expiresAt = 0;
    }
  }
}
