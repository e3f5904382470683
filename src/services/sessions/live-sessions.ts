import type { Config } from '../../config/config';
import { isSameSecret } from '../../lib/secrets';
import type { ApiKey } from '../../models/credentials';
import type { Profile, Session, SessionKind, User } from '../../models/records';
import type { Repositories } from '../../repositories/store';
import type { Holder } from '../access/policy';
import { writeCredentials } from '../accounts/credentials';
import { keyBehind } from './key-tokens';
import { endOf, isInGoodStanding, lastActiveAt, mayUse, mustEnrol } from './standing';

/** Who is making a request. It is shared between requests, so nobody may change it. */
export interface Caller {
  readonly sessionId: string;
  readonly kind: SessionKind | 'key';
  readonly signedInAt: number;
  /** Its role demands a second factor, so all that it may do is set one up. */
  readonly mustEnrol: boolean;
  readonly user: Readonly<Profile & Holder>;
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

/** Reads from the store who is behind some sessions or API keys. */
export class LiveSessions {
  constructor(
    private readonly store: Repositories,
    private readonly config: Config,
  ) {}

  async noteActivity(sessionId: string, now: number): Promise<void> {
    const key = keyBehind(sessionId);
    if (!key) return this.store.sessions.markMany([sessionId], { activeAt: now });
    const [user] = await this.store.users.findByIds([key.userId]);
    if (!user) return;
    await writeCredentials(this.store.users, user, ({ keys }) => ({
      keys: keys?.map((each) => (each.digest === key.digest ? { ...each, lastUsedAt: now } : each)),
    }));
  }

  /** Leaves out those that have ended, or that their user may no longer use. */
  async read(sessionIds: string[]): Promise<Map<string, LiveSession>> {
    const keys = sessionIds.flatMap((id) => {
      const key = keyBehind(id);
      return key ? [{ id, ...key }] : [];
    });
    const realIds = sessionIds.filter((id) => !keyBehind(id));
    const sessions = realIds.length > 0 ? await this.store.sessions.findByIds(realIds) : [];
    const userIds = new Set([...sessions, ...keys].map(({ userId }) => userId));
    const users = new Map(
      (await this.store.users.findByIds([...userIds])).map((user) => [user.id, user]),
    );

    const live = new Map<string, LiveSession>();
    for (const session of sessions) {
      const user = users.get(session.userId);
      if (user && mayUse(session, user, this.config)) {
        live.set(session.id, this.ofSession(session, user));
      }
    }
    for (const { id, digest, userId } of keys) {
      const user = users.get(userId);
      const key = user?.credentials.keys?.find((stored) => isSameSecret(stored.digest, digest));
      if (user && key && isInGoodStanding(user, this.config.loginRoles)) {
        live.set(id, this.ofKey(id, key, user));
      }
    }
    return live;
  }

  private ofSession(session: Session, user: User): LiveSession {
    const { id: sessionId, kind, createdAt: signedInAt } = session;
    return {
      caller: {
        sessionId,
        kind,
        signedInAt,
        mustEnrol: mustEnrol(user, this.config),
        user: profileOf(user),
      },
      expiresAt: endOf(session, this.config.lifetimes),
      activeAt: lastActiveAt(session),
    };
  }

  private ofKey(sessionId: string, key: ApiKey, user: User): LiveSession {
    const holder = { ...profileOf(user), ...(key.permissions && { only: key.permissions }) };
    return {
      caller: {
        sessionId,
        kind: 'key',
        signedInAt: 0,
        mustEnrol: mustEnrol(user, this.config),
        user: holder,
      },
      expiresAt: key.expiresAt ?? Infinity,
      activeAt: key.lastUsedAt ?? 0,
    };
  }
}
