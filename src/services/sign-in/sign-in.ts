import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import type { SessionActor, User } from '../../models/records';
import type { Actor, AuditLog, Client } from '../audit/audit-log';
import type { Hooks } from '../hooks';
import type { Arrival, SessionStarter } from '../sessions/session-starter';
import type { Grant } from '../sessions/sessions';
import { whyBarred } from '../sessions/standing';
import type { Tallies } from '../tallies';
import type { Completion, Entrance, Proof, Stage } from './proof';
import { Paused } from './proof';

interface Uses {
  starter: SessionStarter;
  stages: Stage[];
  /** By the way that owes them. */
  completions: Map<string, Completion>;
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
    const passed = await this.applyRules(proof, kind, client);
    const admitted = { ...passed, user: await this.settle(proof, { client, language }) };
    const grant = await this.uses.starter.start(admitted, arrival);
    await this.entered(admitted, client, { kind, sessionId: grant.session.id });
    return grant;
  }

  /** Lets someone act as the user, under the same rules. It is not recorded as the user's sign-in. */
  async admitActor(proof: Proof, arrival: Arrival, sessionActor: SessionActor): Promise<Grant> {
    const passed = await this.applyRules(proof, arrival.kind, arrival.client);
    return this.uses.starter.start(passed, { ...arrival, sessionActor });
  }

  /** The same rules for the unsafe demo, whose token names no session. */
  async admitWithoutSession(proof: Proof, client: Client): Promise<void> {
    await this.applyRules(proof, 'unsafe', client);
    await this.entered(proof, client, { kind: 'unsafe' });
  }

  /** Throws unless the user may come in. */
  private async applyRules(proof: Proof, entrance: Entrance, client: Client): Promise<Proof> {
    const { config, stages, hooks, tallies } = this.uses;
    const user = proof.provesMailbox ? { ...proof.user, emailVerified: true } : proof.user;
    try {
      const reason = whyBarred(user, config);
      if (reason) throw new ApiError(reason);
      let passed = proof;
      for (const stage of stages) passed = await stage(passed, entrance, client);
      await hooks.beforeSignIn(user);
      return passed;
    } catch (error) {
      tallies.countSignIn(
        proof.way,
        error instanceof Paused ? error.code.toLowerCase() : 'refused',
      );
      throw error;
    }
  }

  /** Nothing is linked or removed before this, when every rule has passed. */
  private async settle({ user, way, owed }: Proof, actor: Actor): Promise<User> {
    if (owed === undefined) return user;
    const complete = this.uses.completions.get(way);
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
