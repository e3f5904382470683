import { isDeepStrictEqual } from 'node:util';
import { ApiError } from '../../errors';
import { HOUR, type Clock } from '../../lib/clock';
import { randomSecret } from '../../lib/secrets';
import type { User } from '../../models/records';
import type { Repositories } from '../../repositories/store';
import { forbidden } from '../access/policy';
import type { Actor } from '../audit/audit-log';
import type { Caller, LiveSessions } from './live-sessions';

/** The command line and the host's code act with no session. */
export const hasSession = (actor: Actor): actor is Actor & Caller => 'sessionId' in actor;

/**
 * Keeps a session that has ended from writing. A change leaves a note, and then checks its session.
 * Whatever ends a session does so, and then reads the notes. So one always sees the other.
 */
export class ActingSessions {
  constructor(
    private readonly store: Repositories,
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

  /** `write` must be made on the condition of the target's revision. */
  async writing<Result>(actor: Actor, target: User, write: () => Promise<Result>): Promise<Result> {
    if (!hasSession(actor)) return write();
    const digest = randomSecret();
    await this.store.links.insert({
      digest,
      purpose: 'change',
      userId: actor.user.id,
      details: { target: target.id, revision: String(target.revision) },
      email: '',
      securityStamp: '',
      expiresAt: this.clock.now() + HOUR,
    });
    try {
      await this.assertLive(actor);
      return await write();
    } finally {
      // A note that stays behind harms nothing, and expires.
      await this.store.links.delete(digest).catch(() => false);
    }
  }

  /** Call it after ending or weakening any of this user's sessions. Their changes must check again. */
  async interrupt(userId: string): Promise<void> {
    for (const { details } of await this.store.links.listByUser(userId, 'change')) {
      const revision = Number(details.revision);
      await this.store.users.update(details.target ?? '', { revision: revision + 1 }, { revision });
    }
  }
}
