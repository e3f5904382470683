import { isDeepStrictEqual } from 'node:util';
import { ApiError } from '../../errors';
import { type Clock } from '../../lib/clock';
import { forbidden } from '../access/policy';
import type { Actor } from '../audit/audit-log';
import type { Caller, LiveSessions } from './live-sessions';

/** The command line and the host's code act with no session. */
export const hasSession = (actor: Actor): actor is Actor & Caller => 'sessionId' in actor;

/** Keeps a session that has ended from making a change. */
export class ActingSessions {
  constructor(
    private readonly live: LiveSessions,
    private readonly clock: Clock,
  ) {}

  /** Asks the store, since memory may be a second behind. */
  async assertLive(actor: Actor): Promise<void> {
    if (!hasSession(actor)) return;
    const { sessionId, user } = actor;
    const found = (await this.live.read([{ sessionId, userId: user.id }])).get(sessionId);
    if (!found || found.expiresAt <= this.clock.now()) throw new ApiError('UNAUTHORIZED');
    const { role, permissions } = found.caller.user;
    if (role !== user.role || !isDeepStrictEqual(permissions, user.permissions)) {
      throw forbidden('Your role or permissions have just changed');
    }
  }
}
