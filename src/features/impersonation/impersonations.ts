import { iso } from '../../dto/output';
import { causeOf } from '../../errors';
import type { Clock } from '../../lib/clock';
import type { Logger } from '../../lib/logger';
import type { Session } from '../../models/records';
import type { Repositories } from '../../repositories/store';
import { forbidden } from '../../services/access/policy';
import type { PolicyKeeper } from '../../services/access/policy-keeper';
import type { Accounts } from '../../services/accounts/accounts';
import type { AuditLog, Client } from '../../services/audit/audit-log';
import { EVERYTHING, parseChange } from '../../services/change-feed';
import type { ActingSessions } from '../../services/sessions/acting-sessions';
import type { LiveSessions } from '../../services/sessions/live-sessions';
import type { SessionEndEvents, Agent, Grant, Sessions } from '../../services/sessions/sessions';
import type { Confirmer } from '../../services/sign-in/confirmer';
import type { SignIn } from '../../services/sign-in/sign-in';
import type { NewImpersonation } from './dto';
import { assertMayImpersonate } from './permission';

export const AUDIT_ACTIONS = ['impersonation.started', 'impersonation.ended'] as const;

interface Uses {
  store: Pick<Repositories, 'sessions' | 'audit'>;
  accounts: Accounts;
  confirmer: Confirmer;
  signIn: SignIn;
  sessions: Sessions;
  live: LiveSessions;
  acting: ActingSessions;
  policy: PolicyKeeper;
  audit: AuditLog<(typeof AUDIT_ACTIONS)[number]>;
  clock: Clock;
  logger: Logger;
}

/** Starts and ends the sessions in which an administrator acts as someone else. */
export class Impersonations {
  constructor(private readonly uses: Uses) {}

  /** The sessions that the tokens in `replacing` name end, as at any sign-in. */
  async start(
    agent: Agent,
    userId: string,
    { reason, ...confirmation }: NewImpersonation,
    replacing: string[],
  ): Promise<Grant> {
    const { accounts, confirmer, signIn, acting, policy, audit } = this.uses;
    const { client, sessionId } = agent;
    const user = await accounts.get(userId);
    // First, so that a request which is refused spends no code.
    assertMayImpersonate(await policy.reload(), agent.user, user);
    if (user.id === agent.user.id) throw forbidden('You cannot impersonate yourself');
    await confirmer.byEveryFactor(agent, confirmation);
    await acting.assertLive(agent);

    // The administrator's factors stand in for the user's.
    const grant = await signIn.admitActor(
      { user, way: 'impersonation', isTwoFactor: true },
      { kind: 'impersonation', client, replacing },
      { id: agent.user.id, email: agent.user.email, sessionId },
    );
    await audit.record('impersonation.started', agent, user, {
      reason,
      sessionId: grant.session.id,
      expiresAt: iso(grant.session.expiresAt),
    });
    return grant;
  }

  /** Ends the impersonations that these tokens name, and no other session. Tells if there was any. */
  async endNamedBy(tokens: string[], client: Client): Promise<boolean> {
    const { store, sessions } = this.uses;
    const ids = (await sessions.namedBy(tokens)).map(({ sessionId }) => sessionId);
    const named = (await store.sessions.findByIds(ids)).filter(({ actor }) => actor);
    for (const { id } of named) await sessions.end(id, { client }, 'returned');
    return named.length > 0;
  }

  /**
   * A void one is refused without this. Deleting it keeps it from coming back with the permission,
   * and puts its end in the audit log. It never throws, since the change has been made.
   */
  async endThoseVoidedBy(changes: string[]): Promise<void> {
    const named = changes.map(parseChange);
    const isAll = named.some(({ kind }) => kind === 'roles' || kind === EVERYTHING);
    const ids = named
      .filter(({ kind }) => kind === 'user' || kind === 'session')
      .map(({ id }) => id);
    if (!isAll && ids.length === 0) return;
    try {
      await this.endThoseOver(
        ({ userId, actor }) =>
          isAll || ids.some((id) => [userId, actor?.id, actor?.sessionId].includes(id)),
      );
    } catch (error) {
      this.uses.logger.warn(`Could not clear away void impersonations: ${causeOf(error)}`);
    }
  }

  /** Ends those that have expired, or that their actor may no longer have. */
  async endThoseOver(isWanted: (session: Session) => boolean = () => true): Promise<void> {
    const { store, sessions, live, clock } = this.uses;
    for (const session of (await store.sessions.listWithActor()).filter(isWanted)) {
      const now = clock.now();
      if (await live.isBacked(session, now)) continue;
      const how = session.expiresAt <= now ? 'expired' : 'revoked';
      await sessions.end(session.id, { client: session }, how);
    }
  }

  endEvents: SessionEndEvents = async (session, how, client) => {
    const { id: sessionId, userId, actor } = session;
    if (!actor) return [];
    // The event is the actor's, so it must not bear the address of someone who ended it for them.
    const { address, userAgent } = how === 'revoked' ? session : client;
    const user = { id: userId, email: await this.emailOf(userId) };
    const by = { client: { address, userAgent }, user: actor };
    return [this.uses.audit.event('impersonation.ended', by, user, { sessionId, how })];
  };

  /** Deleting the account is one way for it to end, and then only the log has the email. */
  private async emailOf(userId: string): Promise<string> {
    const { accounts, store } = this.uses;
    const user = await accounts.find(userId);
    if (user) return user.email;
    const [started] = await store.audit.list({ userId, action: 'impersonation.started', limit: 1 });
    return started?.subjectEmail ?? '';
  }
}
