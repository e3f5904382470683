import type { Config } from '../../config/config';
import type { Confirmation } from '../../dto/input';
import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import { doubted, neededFactor } from '../../models/credential-kinds';
import type { User } from '../../models/records';
import { forbidden } from '../access/policy';
import type { Accounts } from '../accounts/accounts';
import { assertFresh, assertMayChangeCredentials } from '../sessions/limits';
import type { Agent, Sessions } from '../sessions/sessions';
import type { PasswordCheck } from './password-check';
import type { SecondFactor } from './second-factor';

interface Uses {
  accounts: Accounts;
  passwords: PasswordCheck;
  secondFactor: SecondFactor;
  sessions: Sessions;
  clock: Clock;
  config: Config;
}

/** Asks a signed-in person to prove it again, so that a stolen session cannot take the account. */
export class Confirmer {
  constructor(private readonly uses: Uses) {}

  /** The password, or a fresh sign-in where there is none. */
  async byPassword(agent: Agent, user: User, password: string | undefined): Promise<void> {
    assertMayChangeCredentials(agent);
    if (user.passwordHash) await this.uses.passwords.confirm(user, password, agent.client);
    else if (doubted(user, agent.openedWith)) {
      throw forbidden('Set a password with the mailed link first');
    } else assertFresh(agent.signedInAt, this.uses.clock);
  }

  /** Without a password there is nothing to show, and a session must not keep itself recent. */
  async makeRecent(agent: Agent, confirmation: Confirmation): Promise<void> {
    assertMayChangeCredentials(agent);
    const { passwordHash } = await this.uses.accounts.get(agent.user.id);
    if (!passwordHash) throw new ApiError('FRESH_SIGN_IN_REQUIRED');
    await this.byEveryFactor(agent, confirmation);
    await this.uses.sessions.markConfirmed(agent);
  }

  /** That, and the second factor if there is one. Gives the user as they were checked. */
  async byEveryFactor(agent: Agent, { current_password, code }: Confirmation): Promise<User> {
    const { accounts, secondFactor, clock, config } = this.uses;
    const user = await accounts.get(agent.user.id);
    await this.byPassword(agent, user, current_password);
    const factor = neededFactor(user, config);
    if (factor?.givesCodes) {
      if (!code) throw new ApiError('SECOND_FACTOR_REQUIRED', { field: 'code' });
      await secondFactor.spendCode(user, code, agent.client);
    } else if (factor) {
      // This one cannot come along with a request, but every sign-in has to show it.
      assertFresh(agent.signedInAt, clock);
    }
    return user;
  }
}
