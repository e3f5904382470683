import { iso } from '../../dto/output';
import { causeOf } from '../../errors';
import type { Logger } from '../../lib/logger';
import type { Repositories } from '../../repositories/store';
import { forbidden } from '../../services/access/policy';
import type { PolicyCache } from '../../services/access/policy-cache';
import type { Accounts } from '../../services/accounts/accounts';
import type { AuditLog, Client } from '../../services/audit/audit-log';
import { EVERYTHING, parseChange } from '../../services/change-feed';
import type { Caller } from '../../services/sessions/caller';
import type { LiveSessions } from '../../services/sessions/live-sessions';
import type { IssuedSession } from '../../services/sessions/session-tokens';
import type { Sessions } from '../../services/sessions/sessions';
import type { Reauthentication } from '../../services/sign-in/reauthentication';
import type { SignIn } from '../../services/sign-in/sign-in';
import type { NewImpersonation } from './dto';

interface Dependencies {
  store: Repositories;
  accounts: Accounts;
  reauthentication: Reauthentication;
  signIn: SignIn;
  sessions: Sessions;
  liveSessions: LiveSessions;
  policy: PolicyCache;
  audit: AuditLog;

  logger: Logger;
}

/** Starts and ends the sessions in which an administrator acts as someone else. */
export class Impersonations {
  constructor(private readonly deps: Dependencies) {}

  /** The sessions that the tokens in `replacing` name end, as at any sign-in. */
  async start(
    caller: Caller,
    userId: string,
    { reason, ...confirmation }: NewImpersonation,
    replacing: string[],
  ): Promise<IssuedSession> {
    const { accounts, reauthentication, signIn, liveSessions, policy, audit } = this.deps;
    const { client, sessionId } = caller;
    const user = await accounts.get(userId);
    // First, so that a request which is refused spends no code.
    (await policy.reload()).assertMayImpersonate(caller.user, user);
    if (user.id === caller.user.id) throw forbidden('You cannot impersonate yourself');
    await reauthentication.byEveryFactor(caller, confirmation);
    await liveSessions.assertLive(caller);

    // The administrator's factors stand in for the user's.
    const issued = await signIn.admitImpersonator(
      { user, method: 'impersonation', isTwoFactor: true },
      { kind: 'impersonation', client, replacing },
      { id: caller.user.id, email: caller.user.email, sessionId },
    );
    await audit.record('impersonation.started', caller, user, {
      reason,
      sessionId: issued.session.id,
      expiresAt: iso(issued.session.expiresAt),
    });
    return issued;
  }

  /** Ends the impersonations that these tokens name, and no other session. Tells if there was any. */
  async endNamedBy(tokens: string[], client: Client): Promise<boolean> {
    const { store, sessions } = this.deps;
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
      await this.deps.sessions.endVoidImpersonations(
        ({ userId, actor }) =>
          isAll || ids.some((id) => [userId, actor?.id, actor?.sessionId].includes(id)),
      );
    } catch (error) {
      this.deps.logger.warn(`Could not clear away void impersonations: ${causeOf(error)}`);
    }
  }
}
