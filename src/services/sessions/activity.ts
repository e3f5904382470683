import type { Lifetimes } from '../../config/config';
import { MINUTE, type Clock } from '../../lib/clock';
import type { Repositories } from '../../repositories/store';
import type { Caller, LiveSession } from './live-sessions';
import { idleLimitOf } from './standing';
import { kindOf, type TokenKind } from './token-kind';

/** How exact "last active" is in a list of devices. */
const DEVICE_PRECISION = 5 * MINUTE;

/** Stores when sessions and keys were last used, without a write for each request. */
export class Activity {
  constructor(
    private readonly store: Repositories,
    private readonly clock: Clock,
    private readonly lifetimes: Lifetimes,
    private readonly tokenKinds: TokenKind[],
  ) {}

  /** Whether this request has to store the time: for a key, or a session with an idle limit. */
  isDue(session: LiveSession, now: number): boolean {
    return now - session.activeAt > this.intervalFor(session);
  }

  async note({ sessionId, user }: Caller, now: number): Promise<void> {
    const kind = kindOf(sessionId, this.tokenKinds);
    await (kind
      ? kind.noteUse(sessionId, user.id, now)
      : this.store.sessions.markMany([sessionId], { activeAt: now }));
  }

  /** For all other sessions that were used in the last minute. Nothing but a page reads this. */
  async noteMany(used: LiveSession[]): Promise<void> {
    const now = this.clock.now();
    const ids = used
      .filter((each) => this.intervalFor(each) === Infinity)
      .filter(({ activeAt }) => now - activeAt > DEVICE_PRECISION)
      .map(({ caller }) => caller.sessionId);
    if (ids.length > 0) await this.store.sessions.markMany(ids, { activeAt: now });
  }

  private intervalFor({ caller: { kind } }: LiveSession): number {
    return kind === 'key' ? MINUTE : idleLimitOf(kind, this.lifetimes) / 10;
  }
}
