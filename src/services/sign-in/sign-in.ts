import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import type { Impersonator, User } from '../../models/records';
import type { AuditLog, Client } from '../audit/audit-log';
import type { Hooks } from '../hooks';
import type { Metrics } from '../metrics';
import type { SessionOptions, SessionStarter } from '../sessions/session-starter';
import type { IssuedSession } from '../sessions/session-tokens';
import { signInRefusal } from '../sessions/validity';
import type { Completion, LoginKind, Proof } from './proof';
import { SecondFactorRequired, type SecondFactor } from './second-factor';

interface Dependencies {
  starter: SessionStarter;
  secondFactor: SecondFactor;
  hooks: Hooks;
  audit: AuditLog;
  metrics: Metrics;
  config: Config;
}

/** Every sign-in ends here. Nothing else holds the `starter`, so none can skip a rule. */
export class SignIn {
  /** By the name of the sign-in method. */
  readonly completions: Partial<Record<string, Completion>> = {};

  constructor(private readonly deps: Dependencies) {}

  /** Lets in someone who has proved who they are. */
  async admit(proof: Proof, options: SessionOptions): Promise<IssuedSession> {
    const { client, kind } = options;
    const passed = await this.applyRules(proof, kind, client);
    const admitted = { ...passed, user: await this.complete(proof, client) };
    const issued = await this.deps.starter.start(admitted, options);
    await this.recordSuccess(admitted, client, { kind, sessionId: issued.session.id });
    return issued;
  }

  /** Lets someone act as the user, under the same rules. It is not recorded as the user's sign-in. */
  async admitImpersonator(
    proof: Proof,
    options: SessionOptions,
    impersonator: Impersonator,
  ): Promise<IssuedSession> {
    const passed = await this.applyRules(proof, options.kind, options.client);
    return this.deps.starter.start(passed, { ...options, impersonator });
  }

  /** The same rules for the unsafe demo, whose token names no session. */
  async admitWithoutSession(proof: Proof, client: Client): Promise<void> {
    await this.applyRules(proof, 'unsafe', client);
    await this.recordSuccess(proof, client, { kind: 'unsafe' });
  }

  /** Throws unless the user may come in. */
  private async applyRules(proof: Proof, kind: LoginKind, client: Client): Promise<Proof> {
    const { config, secondFactor, hooks, metrics } = this.deps;
    const user = proof.provesMailbox ? { ...proof.user, emailVerified: true } : proof.user;
    try {
      const reason = signInRefusal(user, config);
      if (reason) throw new ApiError(reason);
      const passed = await secondFactor.require(proof, kind, client);
      await hooks.ask('beforeSignIn', { user }, client);
      return passed;
    } catch (error) {
      metrics.countSignIn(
        proof.method,
        error instanceof SecondFactorRequired ? 'second_factor_required' : 'refused',
      );
      throw error;
    }
  }

  /** Nothing is linked or removed before this, when every rule has passed. */
  private async complete({ user, method, deferred }: Proof, client: Client): Promise<User> {
    if (deferred === undefined) return user;
    const complete = this.completions[method];
    if (!complete) throw new ApiError('INVALID_CHALLENGE');
    return complete(user, deferred, { client, user });
  }

  private async recordSuccess(
    { user, method }: Proof,
    client: Client,
    details: object,
  ): Promise<void> {
    this.deps.metrics.countSignIn(method, 'succeeded');
    await this.deps.audit.record('login.succeeded', { user, client }, user, {
      ...details,
      with: method,
    });
    await this.deps.hooks.tell('afterSignIn', { user }, client);
  }
}
