import type { Lifetimes } from '../../config/config';
import { MINUTE, type Clock } from '../../lib/clock';
import type { Repositories } from '../../repositories/store';
import { writeCredentials } from '../accounts/credentials';
import type { LiveSession } from './live-sessions';
import { idleLimitOf } from './validity';

/** How exact "last active" is in a list of devices. */
const DEVICE_PRECISION = 5 * MINUTE;

/** Stores when sessions and keys were last used, without a write for each request. */
export class Activity {
  constructor(
    private readonly store: Repositories,
    private readonly clock: Clock,
    private readonly lifetimes: Lifetimes,
  ) {}

  /** Whether this request has to store the time: for a key, or a session with an idle limit. */
  isDue(session: LiveSession, now: number): boolean {
    return now - session.activeAt > this.intervalFor(session);
  }

  async note(session: LiveSession, now: number): Promise<void> {
    // Before the write, so that the requests which come meanwhile make none.
    session.activeAt = now;
    const { kind, sessionId, openedWith, user } = session.principal;
    if (kind !== 'key') return this.store.sessions.markMany([sessionId], { activeAt: now });
    const [owner] = await this.store.users.findByIds([user.id]);
    if (!owner) return;
    await writeCredentials(this.store.users, owner, ({ keys }) => ({
      keys: keys?.map((key) => (key.id === openedWith ? { ...key, lastUsedAt: now } : key)),
    }));
  }

  /** For all other sessions that were used in the last minute. Nothing but a page reads this. */
  async noteMany(used: LiveSession[]): Promise<void> {
    const now = this.clock.now();
    const ids = used
      .filter((each) => this.intervalFor(each) === Infinity)
      .filter(({ activeAt }) => now - activeAt > DEVICE_PRECISION)
      .map(({ principal }) => principal.sessionId);
    if (ids.length > 0) await this.store.sessions.markMany(ids, { activeAt: now });
  }

  private intervalFor({ principal: { kind } }: LiveSession): number {
    return kind === 'key' ? MINUTE : idleLimitOf(kind, this.lifetimes) / 10;
  }
}
