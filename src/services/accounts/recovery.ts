import { ApiError } from '../../errors';
import { keyOf } from '../../lib/text';
import type { Language, MailLink } from '../../models/records';
import type { Client } from '../audit/audit-log';
import type { MailLinks } from '../mail/mail-links';
import type { MailQueue } from '../mail/mail-queue';
import type { Throttle } from '../sign-in/throttle';
import type { Accounts } from './accounts';

interface Uses {
  accounts: Accounts;
  links: MailLinks;
  throttle: Throttle;
  mail: MailQueue;
}

/** Password reset and email verification. */
export class Recovery {
  constructor(private readonly uses: Uses) {}

  /** The account is looked up only after the reply, which so cannot show whether it exists. */
  async requestLink(
    purpose: MailLink['purpose'],
    email: string,
    client: Client,
    language: Language,
  ): Promise<void> {
    await this.uses.throttle.countMailRequest(
      `${purpose} ${keyOf('email', email)}`,
      client.address,
    );
    await this.uses.mail.add({ purpose, email, client, language });
  }

  /**
   * Setting the password changes the user's security stamp. That one write spends this link and
   * ends every other link and session, and a password that is refused spends nothing.
   */
  async resetPassword(token: string, password: string, client: Client): Promise<void> {
    const user = await this.uses.links.ownerOf('reset', token);
    // Whoever knew the old password could have set the PIN, so that goes too.
    const edit = { password, pin: null, emailVerified: true };
    try {
      await this.uses.accounts.change(user, edit, { user, client }, { isReset: true });
    } catch (error) {
      const parallelResetWon = error instanceof ApiError && error.code === 'CONFLICT';
      throw parallelResetWon ? new ApiError('INVALID_LINK') : error;
    }
    await this.uses.throttle.forgive(user.id, client.address);
  }

  async verifyEmail(token: string, client: Client): Promise<void> {
    const user = await this.uses.links.ownerOf('verify', token);
    await this.uses.links.spend(token);
    await this.uses.accounts.change(user, { emailVerified: true }, { user, client });
  }
}
