import { ApiError } from '../../errors';
import type { Background } from '../../lib/background';
import { keyOf } from '../../lib/text';
import type { MailLink } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import type { AuditLog, Client } from '../audit/audit-log';
import type { MailLinks } from '../mail/mail-links';
import type { Language } from '../mail/mail-texts';
import type { Throttle } from '../sign-in/throttle';
import type { Accounts } from './accounts';

interface Uses {
  users: UserRepository;
  accounts: Accounts;
  links: MailLinks;
  throttle: Throttle;
  background: Background;
  audit: AuditLog;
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
    this.uses.background.run(`A request for a ${purpose} mail`, async () => {
      for (const user of await this.uses.users.findByLogin('email', [email])) {
        if (!user.isActive || (purpose === 'verify' && user.emailVerified)) continue;
        this.uses.links.send(purpose, user, language);
        if (purpose === 'reset') {
          await this.uses.audit.record('password.reset_requested', { client }, user);
        }
      }
    });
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
