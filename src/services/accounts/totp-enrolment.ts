import type { Config } from '../../config/config';
import type { Confirmation } from '../../dto/input';
import { ApiError } from '../../errors';
import { MINUTE, type Clock } from '../../lib/clock';
import type { Credentials } from '../../models/credentials';
import { assertMayChangeCredentials } from '../sessions/limits';
import type { Agent, Sessions } from '../sessions/sessions';
import { newRecoveryCodes, newTotpSetup, type TotpSetup } from '../sign-in/codes';
import type { Confirmer } from '../sign-in/confirmer';
import type { SecondFactor } from '../sign-in/second-factor';
import type { Throttle } from '../sign-in/throttle';
import type { Vault } from '../sign-in/vault';
import type { Accounts } from './accounts';
import type { CredentialEdit } from './credentials';

const SETUP_LIFETIME = 15 * MINUTE;

const notStarted = (): ApiError =>
  new ApiError('CONFLICT', { message: 'No set-up is under way in this session; start one first' });

interface Uses {
  accounts: Accounts;
  confirmer: Confirmer;
  secondFactor: SecondFactor;
  sessions: Sessions;
  vault: Vault;
  throttle: Throttle;
  clock: Clock;
  config: Config;
}

/** Turns a person's own TOTP on and off. */
export class TotpEnrolment {
  constructor(private readonly uses: Uses) {}

  /** Turns nothing on, and leaves an earlier secret in force until `finish`. */
  async start(agent: Agent, confirmation: Confirmation): Promise<TotpSetup> {
    const { accounts, confirmer, vault, clock, config } = this.uses;
    const setup = await newTotpSetup(
      new URL(config.web.publicUrl).hostname.replaceAll(':', ''),
      agent.user.email,
    );
    const pendingTotp = {
      secret: vault.seal(setup.secret),
      sessionId: agent.sessionId,
      expiresAt: clock.now() + SETUP_LIFETIME,
    };
    const user = await confirmer.byEveryFactor(agent, confirmation);
    await accounts.changeCredentials(user, agent, () => ({ pendingTotp }));
    return setup;
  }

  /** Gives the recovery codes. */
  async finish(agent: Agent, code: string): Promise<string[]> {
    const { accounts, secondFactor, sessions, throttle, clock } = this.uses;
    assertMayChangeCredentials(agent);
    const user = await accounts.get(agent.user.id);
    const pending = user.credentials.pendingTotp;
    if (pending?.sessionId !== agent.sessionId || pending.expiresAt <= clock.now()) {
      throw notStarted();
    }
    await throttle.countCodeGuess('set-up', user.id);
    const totp = {
      secret: pending.secret,
      lastStep: await secondFactor.stepFor(pending.secret, code),
    };
    const { shown, digests } = newRecoveryCodes();
    await sessions.markTwoFactor(agent.sessionId);
    const turnOn: CredentialEdit = ({ pendingTotp }) => {
      if (pendingTotp?.secret !== totp.secret) throw notStarted();
      return { totp, pendingTotp: undefined, recoveryCodes: digests };
    };
    await accounts.changeCredentials(user, agent, turnOn, 'renewal');
    await throttle.forgiveCodeGuesses('set-up', user.id);
    return shown;
  }

  async turnOff(agent: Agent, confirmation: Confirmation): Promise<void> {
    const user = await this.uses.confirmer.byEveryFactor(agent, confirmation);
    const credentials = (): Credentials => ({
      totp: undefined,
      pendingTotp: undefined,
      recoveryCodes: undefined,
    });
    await this.uses.accounts.changeCredentials(user, agent, credentials);
  }

  async replaceRecoveryCodes(agent: Agent, confirmation: Confirmation): Promise<string[]> {
    const user = await this.uses.confirmer.byEveryFactor(agent, confirmation);
    const { shown, digests } = newRecoveryCodes();
    await this.uses.accounts.changeCredentials(user, agent, ({ totp }) => {
      if (!totp) {
        throw new ApiError('CONFLICT', { message: 'Turn on the authenticator app first' });
      }
      return { recoveryCodes: digests };
    });
    return shown;
  }
}
