import type { Registration, UserEdit } from '../../dto/input';
import type { User } from '../../models/records';
import { changesEmail, type AccountEdit, type Accounts } from './accounts';
import type { Client } from '../audit/audit-log';
import type { MailLinks } from '../mail/mail-links';
import type { Language } from '../mail/mail-texts';
import { forbidden } from '../access/policy';
import type { Agent } from '../sessions/sessions';
import type { SignIn } from '../sign-in/sign-in';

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

/** What people do to their own account. */
export class SelfService {
  constructor(
    private readonly accounts: Accounts,
    private readonly signIn: SignIn,
    private readonly links: MailLinks,
  ) {}

  async register(input: Registration, client: Client, language: Language): Promise<User> {
    const user = await this.accounts.create(input, { client }, 'user.registered');
    this.links.verifyIfRequired(user, language);
    return user;
  }

  async update(
    agent: Agent,
    { current_password, ...edit }: UserEdit,
    language: Language,
  ): Promise<void> {
    const user = await this.accounts.get(agent.user.id);
    if (changesCredentials(user, edit)) assertNotPinSession(agent);
    if (changesSecrets(user, edit)) await this.signIn.confirm(user, current_password, agent.client);
    const keepSessionId = edit.isActive === false ? undefined : agent.sessionId;
    const changed = await this.accounts.change(user, edit, agent, { keepSessionId });
    if (changesEmail(user, edit)) this.links.verifyIfRequired(changed, language);
  }

  async delete(agent: Agent, currentPassword: string): Promise<void> {
    assertNotPinSession(agent);
    const user = await this.accounts.get(agent.user.id);
    await this.signIn.confirm(user, currentPassword, agent.client);
    await this.accounts.delete(user, agent);
  }
}
