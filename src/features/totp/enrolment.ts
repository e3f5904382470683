import type { Config } from '../../config/config';
import type { Confirmation } from '../../dto/input';
import { ApiError } from '../../errors';
import { MINUTE, type Clock } from '../../lib/clock';
import type { Credentials } from '../../models/credentials';
import type { Accounts } from '../../services/accounts/accounts';
import type { CredentialEdit } from '../../services/accounts/credentials';
import { assertMayChangeCredentials } from '../../services/sessions/limits';
import type { Agent, Sessions } from '../../services/sessions/sessions';
import type { Confirmer } from '../../services/sign-in/confirmer';
import type { Throttle } from '../../services/sign-in/throttle';
import type { Vault } from '../../services/vault';
import type { CodeCheck } from './code-check';
import { newRecoveryCodes, newTotpSecret, totpSetup, type TotpSetup } from './codes';

const SETUP_LIFETIME = 15 * MINUTE;

const notStarted = (): ApiError =>
  new ApiError('CONFLICT', { message: 'No set-up is under way in this session; start one first' });

interface Uses {
  accounts: Accounts;
  confirmer: Confirmer;
  codes: CodeCheck;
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
    if (!vault.canSeal) {
      throw new ApiError('FEATURE_OFF', {
        message: 'Authenticator codes are off, because ENCRYPTION_KEY is not set',
      });
    }
    const { sessionId } = agent;
    const fresh = await newTotpSecret();
    const user = await confirmer.byEveryFactor(agent, confirmation);
    let secret = fresh;
    await accounts.changeCredentials(user, agent, ({ pendingTotp }) => {
      // This session may have scanned its secret already, and then reloaded the page.
      const isPending = pendingTotp?.sessionId === sessionId && pendingTotp.expiresAt > clock.now();
      const kept = isPending ? vault.open(pendingTotp.secret) : undefined;
      secret = kept ?? fresh;
      const sealed = isPending && kept ? pendingTotp.secret : vault.seal(fresh);
      return {
        pendingTotp: { secret: sealed, sessionId, expiresAt: clock.now() + SETUP_LIFETIME },
      };
    });
    const { brand, publicUrl } = config.web;
    // In the label, a colon ends the issuer.
    const issuer = (brand.name ?? new URL(publicUrl).hostname).replaceAll(':', '');
    return totpSetup(issuer, agent.user.email, secret);
  }

  /** Gives the recovery codes. */
  async finish(agent: Agent, code: string): Promise<string[]> {
    const { accounts, codes, sessions, throttle, clock } = this.uses;
    assertMayChangeCredentials(agent);
    const user = await accounts.get(agent.user.id);
    const pending = user.credentials.pendingTotp;
    if (pending?.sessionId !== agent.sessionId || pending.expiresAt <= clock.now()) {
      throw notStarted();
    }
    await throttle.countCodeGuess('set-up', user.id);
    const totp = {
      secret: pending.secret,
      lastStep: await codes.stepFor(pending.secret, code),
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
