import type { EmailChange } from '../../dto/input';
import { invalidField } from '../../errors';
import { keyOf } from '../../lib/text';
import type { User } from '../../models/records';
import type { MailQueue } from '../mail/mail-queue';
import { assertMayChangeCredentials } from '../sessions/limits';
import type { Agent } from '../sessions/sessions';
import type { Confirmer } from '../sign-in/confirmer';
import type { Throttle } from '../sign-in/throttle';
import type { AccountWriter } from './account-writer';
import {
  editing,
  changesEmail,
  type PermissionChanges,
  type AccountEdit,
  type Accounts,
} from './accounts';

interface Uses {
  accounts: Accounts;
  writer: AccountWriter;
  confirmer: Confirmer;
  throttle: Throttle;
  mail: MailQueue;
}

/** An owner's new address waits for its link, so that a typo in it locks nobody out. */
export class EmailChanges {
  constructor(private readonly uses: Uses) {}

  async request(agent: Agent, { email, ...confirmation }: EmailChange): Promise<void> {
    this.uses.mail.assertCanSend();
    // Before a code is spent on it.
    if (!changesEmail(agent.user, { email })) throw invalidField('email', 'is already yours');
    await this.begin(agent, await this.uses.confirmer.byEveryFactor(agent, confirmation), email);
  }

  /** For an owner who has confirmed it. `rest` is stored at once, in the same write. */
  async begin(
    agent: Agent,
    user: User,
    email: string,
    rest: AccountEdit = {},
    permissionChanges?: PermissionChanges,
  ): Promise<void> {
    const { accounts, writer, throttle } = this.uses;
    await accounts.assertLoginsAreFree(user, { email });
    const changes = { ...(await accounts.checked(user, rest, agent)), pendingEmail: email };
    await throttle.countMailTo(`verify ${keyOf('email', email)}`);
    const messages = [{ purpose: 'new-email', email, details: { userId: user.id } }];
    await writer.change(user, agent, editing(changes, permissionChanges), undefined, { messages });
  }

  async cancel(agent: Agent): Promise<void> {
    assertMayChangeCredentials(agent);
    const user = await this.uses.accounts.get(agent.user.id);
    if (user.pendingEmail) {
      await this.uses.writer.change(user, agent, () => ({ pendingEmail: null }));
    }
  }
}
