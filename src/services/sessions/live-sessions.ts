import type { Config } from '../../config/config';
import type { Profile, SessionKind, User } from '../../models/records';
import type { Repositories } from '../../repositories/store';
import { endOf, lastActiveAt, mayUse, mustEnrol } from './standing';

/** Who is making a request. It is shared between requests, so nobody may change it. */
export interface Caller {
  readonly sessionId: string;
  readonly kind: SessionKind;
  readonly signedInAt: number;
  /** Its role demands a second factor, so all that it may do is set one up. */
  readonly mustEnrol: boolean;
  readonly user: Readonly<Profile>;
}

export interface LiveSession {
  caller: Caller;
  /** Unless it is refreshed or used before then. */
  expiresAt: number;
  activeAt: number;
}

function profileOf(user: User): Profile {
  const { id, first_name, last_name, email, role, username, phone, branch, theme } = user;
  const { avatar_url, isActive, emailVerified, permissions } = user;
  return {
    id,
    first_name,
    last_name,
    email,
    role,
    username,
    phone,
    branch,
    theme,
    avatar_url,
    isActive,
    emailVerified,
    permissions,
  };
}

/** Reads from the store who is behind some sessions. */
export class LiveSessions {
  constructor(
    private readonly store: Repositories,
    private readonly config: Config,
  ) {}

  noteActivity(sessionIds: string[], activeAt: number): Promise<void> {
    return this.store.sessions.markMany(sessionIds, { activeAt });
  }

  /** Leaves out those that have ended, or that their user may no longer use. */
  async read(sessionIds: string[]): Promise<Map<string, LiveSession>> {
    const sessions = await this.store.sessions.findByIds(sessionIds);
    const users = await this.store.users.findByIds(sessions.map(({ userId }) => userId));
    const usersById = new Map(users.map((user) => [user.id, user]));
    const live = new Map<string, LiveSession>();
    for (const session of sessions) {
      const user = usersById.get(session.userId);
      if (!user || !mayUse(session, user, this.config)) continue;
      const caller = {
        sessionId: session.id,
        kind: session.kind,
        signedInAt: session.createdAt,
        mustEnrol: mustEnrol(user, this.config),
        user: profileOf(user),
      };
      live.set(session.id, {
        caller,
        expiresAt: endOf(session, this.config.lifetimes),
        activeAt: lastActiveAt(session),
      });
    }
    return live;
  }
}
