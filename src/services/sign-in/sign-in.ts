import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import type { SessionKind, User } from '../../models/records';
import type { AuditLog, Client } from '../audit/audit-log';
import type { Hooks } from '../hooks';
import type { SessionStarter } from '../sessions/session-starter';
import type { Grant } from '../sessions/sessions';
import { whyBarred } from '../sessions/standing';

/** Where someone signs in from, and what they get. */
export interface Arrival {
  client: Client;
  kind: SessionKind;
  /** The tokens that came with the request. Their sessions end. */
  replacing?: string[];
}

interface Uses {
  starter: SessionStarter;
  hooks: Hooks;
  audit: AuditLog;
  config: Config;
}

/** Every way to sign in ends here. Nothing else holds the `starter`, so no way can skip a rule. */
export class SignIn {
  constructor(private readonly uses: Uses) {}

  /** Lets in someone who has proved who they are. */
  async admit(user: User, { client, kind, replacing = [] }: Arrival): Promise<Grant> {
    await this.assertMayEnter(user);
    const grant = await this.uses.starter.start(user, kind, client, replacing);
    await this.entered(user, client, { kind, sessionId: grant.session.id });
    return grant;
  }

  /** The same rules for the unsafe demo, whose token names no session. */
  async admitWithoutSession(user: User, client: Client): Promise<void> {
    await this.assertMayEnter(user);
    await this.entered(user, client, { kind: 'unsafe' });
  }

  private async assertMayEnter(user: User): Promise<void> {
    const reason = whyBarred(user, this.uses.config);
    if (reason) throw new ApiError(reason);
    await this.uses.hooks.beforeSignIn(user);
  }

  private async entered(
    user: User,
    client: Client,
    details: Record<string, unknown>,
  ): Promise<void> {
    await this.uses.audit.record('login.succeeded', { user, client }, user, details);
    await this.uses.hooks.after('afterSignIn', user);
  }
}
