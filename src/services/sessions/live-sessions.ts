import type { Config } from '../../config/config';
import type { Profile, SessionActor, SessionKind, User } from '../../models/records';
import type { Repositories, SessionStanding } from '../../repositories/store';
import type { Holder } from '../access/policy';
import type { SessionRef } from './claims';
import { endOf, isInGoodStanding, lastActiveAt, mayUse, mustEnrol } from './standing';
import { kindOf, type TokenGrant, type TokenKind } from './token-kind';

/** Who is making a request. Requests can share it, so nobody may change it. */
export interface Caller {
  readonly sessionId: string;
  readonly kind: SessionKind | 'key';
  readonly signedInAt: number;
  /** When it last showed its credentials: at the sign-in, or since. */
  readonly confirmedAt: number;
  readonly openedWith: string | null;
  /** Its role demands a second factor, so all that it may do is set one up. */
  readonly mustEnrol: boolean;
  readonly user: Readonly<Profile & Holder>;
  /** Who is really behind it, where someone acts as `user`. */
  readonly actor?: Readonly<Profile>;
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

/** Reads from the store who is behind some sessions, or tokens of another kind. */
export class LiveSessions {
  constructor(
    private readonly store: Repositories,
    private readonly config: Config,
    readonly tokenKinds: TokenKind[],
  ) {}

  /** Leaves out those that have ended, or that their user may no longer use. */
  async read(refs: SessionRef[]): Promise<Map<string, LiveSession>> {
    const realIds = refs
      .map(({ sessionId }) => sessionId)
      .filter((id) => !kindOf(id, this.tokenKinds));
    const [sessions, owners] = await Promise.all([
      realIds.length > 0 ? this.store.sessions.findStandings(realIds) : [],
      this.store.users.findByIds(
        refs.map(({ userId }) => userId),
        { forGuard: true },
      ),
    ]);
    const users = new Map(owners.map((user) => [user.id, user]));

    const live = new Map<string, LiveSession>();
    for (const session of sessions) {
      const user = users.get(session.userId);
      if (!user || !mayUse(session, user, this.config)) continue;
      const own = this.ofSession(session, user);
      const found = session.actor ? await this.withActor(own, session, session.actor) : own;
      if (found) live.set(session.id, found);
    }
    for (const { sessionId, userId } of refs) {
      const user = users.get(userId);
      const grant = user && kindOf(sessionId, this.tokenKinds)?.grantOf(sessionId, user);
      if (grant && isInGoodStanding(user, this.config.loginRoles)) {
        live.set(sessionId, this.ofGrant(sessionId, grant, user));
      }
    }
    return live;
  }

  /** Whether what `read` asks of its actor still holds. True for a session that has none. */
  async isBacked({ id, userId, actor }: SessionStanding, now: number): Promise<boolean> {
    if (!actor) return true;
    const found = (await this.read([{ sessionId: id, userId }])).get(id);
    return found !== undefined && found.expiresAt > now;
  }

  async readOne(sessionId: string): Promise<LiveSession | undefined> {
    const found = await this.store.sessions.findStandings([sessionId]);
    return (await this.read(found.map(({ userId }) => ({ sessionId, userId })))).get(sessionId);
  }

  private ofSession(session: SessionStanding, user: User): LiveSession {
    const { id: sessionId, kind, createdAt: signedInAt, openedWith } = session;
    return {
      caller: {
        sessionId,
        kind,
        signedInAt,
        confirmedAt: Math.max(signedInAt, session.confirmedAt),
        openedWith,
        mustEnrol: mustEnrol(user, this.config),
        user: profileOf(user),
      },
      expiresAt: endOf(session, this.config.lifetimes),
      activeAt: lastActiveAt(session),
    };
  }

  /** It lasts no longer than the actor's own session, or their right to act as this user. */
  private async withActor(
    own: LiveSession,
    { kind }: SessionStanding,
    { id: userId, sessionId }: SessionActor,
  ): Promise<LiveSession | undefined> {
    const behind = (await this.read([{ sessionId, userId }])).get(sessionId);
    if (!behind || behind.caller.mustEnrol) return undefined;
    const actor = behind.caller.user;
    if (!(await this.config.sessionKinds[kind]?.mayActAs?.(actor, own.caller.user))) {
      return undefined;
    }
    return {
      ...own,
      caller: { ...own.caller, confirmedAt: 0, actor },
      expiresAt: Math.min(own.expiresAt, behind.expiresAt),
    };
  }

  private ofGrant(
    sessionId: string,
    { id, only, expiresAt, activeAt }: TokenGrant,
    user: User,
  ): LiveSession {
    const holder = { ...profileOf(user), ...(only && { only }) };
    return {
      caller: {
        sessionId,
        kind: 'key',
        signedInAt: 0,
        confirmedAt: 0,
        openedWith: id,
        mustEnrol: mustEnrol(user, this.config),
        user: holder,
      },
      expiresAt,
      activeAt,
    };
  }
}
