import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import type { User } from '../../models/records';
import type { Actor, AuditLog, Client } from '../audit/audit-log';
import type { Hooks } from '../hooks';
import type { Tallies } from '../metrics/tallies';
import type { Arrival, SessionStarter } from '../sessions/session-starter';
import type { Grant } from '../sessions/sessions';
import { mustEnrol, needsSecondFactor, whyBarred } from '../sessions/standing';
import type { Completion, Entrance, Proof, Way } from './proof';
import { SecondFactorRequired, type SecondFactor } from './second-factor';

interface Uses {
  starter: SessionStarter;
  secondFactor: SecondFactor;
  completions: Partial<Record<Way, Completion>>;
  hooks: Hooks;
  audit: AuditLog;
  tallies: Tallies;
  config: Config;
}

/** Every way to sign in ends here. Nothing else holds the `starter`, so no way can skip a rule. */
export class SignIn {
  constructor(private readonly uses: Uses) {}

  /** Lets in someone who has proved who they are. */
  async admit(proof: Proof, arrival: Arrival): Promise<Grant> {
    const { client, kind, language } = arrival;
    const isTwoFactor = await this.applyRules(proof, kind, client);
    const admitted = {
      ...proof,
      isTwoFactor,
      user: await this.settle(proof, { client, language }),
    };
    const grant = await this.uses.starter.start(admitted, arrival);
    await this.entered(admitted, client, { kind, sessionId: grant.session.id });
    return grant;
  }

  /** The same rules for the unsafe demo, whose token names no session. */
  async admitWithoutSession(proof: Proof, client: Client): Promise<void> {
    if (mustEnrol(proof.user, this.uses.config)) throw new ApiError('SECOND_FACTOR_SETUP_REQUIRED');
    await this.applyRules(proof, 'unsafe', client);
    await this.entered(proof, client, { kind: 'unsafe' });
  }

  /** Throws unless the user may come in. Tells whether a second factor was shown. */
  private async applyRules(proof: Proof, entrance: Entrance, client: Client): Promise<boolean> {
    const { config, secondFactor, hooks, tallies } = this.uses;
    const { way, isTwoFactor = false } = proof;
    // The mailbox has been proved, though that is stored only at the end.
    const user = way === 'email' ? { ...proof.user, emailVerified: true } : proof.user;
    try {
      const reason = whyBarred(user, config);
      if (reason) throw new ApiError(reason);
      const needsMore = !isTwoFactor && needsSecondFactor(user, config);
      if (needsMore) await secondFactor.demand(proof, entrance, client);
      await hooks.beforeSignIn(user);
      return isTwoFactor || needsMore;
    } catch (error) {
      const isPending = error instanceof SecondFactorRequired;
      tallies.countSignIn(way, isPending ? 'second_factor_required' : 'refused');
      throw error;
    }
  }

  /** Nothing is linked or removed before this, when every rule has passed. */
  private async settle({ user, way, owed }: Proof, actor: Actor): Promise<User> {
    if (owed === undefined) return user;
    const complete = this.uses.completions[way];
    if (!complete) throw new ApiError('INVALID_CHALLENGE');
    return complete(user, owed, { ...actor, user });
  }

  private async entered({ user, way }: Proof, client: Client, details: object): Promise<void> {
    this.uses.tallies.countSignIn(way, 'succeeded');
    await this.uses.audit.record('login.succeeded', { user, client }, user, {
      ...details,
      with: way,
    });
    await this.uses.hooks.after('afterSignIn', user);
  }
}
