import type { Config } from '../../config/config';
import type { Registration, UserEdit } from '../../dto/input';
import { ApiError } from '../../errors';
import type { Language, User } from '../../models/records';
import { forbidden } from '../access/policy';
import type { Client } from '../audit/audit-log';
import type { MailQueue } from '../mail/mail-queue';
import type { Agent } from '../sessions/sessions';
import type { PasswordCheck } from '../sign-in/password-check';
import type { PasswordRules } from '../sign-in/password-rules';
import type { Throttle } from '../sign-in/throttle';
import { changesEmail, type AccountEdit, type Accounts } from './accounts';

const changesSecrets = (user: User, edit: AccountEdit): boolean =>
  edit.password !== undefined || edit.pin !== undefined || changesEmail(user, edit);

export const changesCredentials = (user: User, edit: AccountEdit): boolean =>
  changesSecrets(user, edit) || (edit.username !== undefined && edit.username !== user.username);

/** A PIN is short and typed in public, so what it opens must not be able to make itself last. */
export function assertNotPinSession({ kind }: Agent): void {
  if (kind === 'terminal') {
    throw forbidden('A PIN session cannot change credentials; sign in with a password');
  }
}

interface Uses {
  accounts: Accounts;
  passwords: PasswordCheck;
  mail: MailQueue;
  throttle: Throttle;
  passwordRules: PasswordRules;
  config: Config;
}

/** What people do to their own account. */
export class SelfService {
  constructor(private readonly uses: Uses) {}

  async register(input: Registration, client: Client, language: Language): Promise<User> {
    const { config, passwordRules, throttle } = this.uses;
    const { registration } = config;
    if (!registration.isOpen) throw new ApiError('REGISTRATION_CLOSED');
    // First, so that a refused password uses up nothing.
    passwordRules(input.password);
    await throttle.countRegistration(client.address, registration.perHour);
    const user = await this.uses.accounts.create(input, { client }, 'user.registered');
    await this.verifyIfRequired(user, client, language);
    return user;
  }

  async update(
    agent: Agent,
    { current_password, ...edit }: UserEdit,
    language: Language,
  ): Promise<void> {
    const user = await this.uses.accounts.get(agent.user.id);
    if (changesCredentials(user, edit)) assertNotPinSession(agent);
    if (changesSecrets(user, edit)) {
      await this.uses.passwords.confirm(user, current_password, agent.client);
    }
    const keepSessionId = edit.isActive === false ? undefined : agent.sessionId;
    const changed = await this.uses.accounts.change(user, edit, agent, { keepSessionId });
    if (changesEmail(user, edit)) await this.verifyIfRequired(changed, agent.client, language);
  }

  async delete(agent: Agent, currentPassword: string): Promise<void> {
    assertNotPinSession(agent);
    const user = await this.uses.accounts.get(agent.user.id);
    await this.uses.passwords.confirm(user, currentPassword, agent.client);
    await this.uses.accounts.delete(user, agent);
  }

  private async verifyIfRequired(user: User, client: Client, language: Language): Promise<void> {
    if (!this.uses.config.requireVerifiedEmail || user.emailVerified) return;
    await this.uses.mail.add({ purpose: 'verify', email: user.email, client, language });
  }
}
