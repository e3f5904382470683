import { ApiError } from '../../errors';
import { keyOf } from '../../lib/text';
import type { MailLink } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import type { Accounts } from './accounts';
import type { AuditLog, Client } from '../audit/audit-log';
import type { Background } from '../../lib/background';
import type { MailLinks } from '../mail/mail-links';
import type { Language } from '../mail/mail-texts';
import type { Throttle } from '../sign-in/throttle';

/** Password reset and email verification. */
export class Recovery {
  constructor(
    private readonly users: UserRepository,
    private readonly accounts: Accounts,
    private readonly links: MailLinks,
    private readonly throttle: Throttle,
    private readonly background: Background,
    private readonly audit: AuditLog,
  ) {}

  /** The account is looked up only after the reply, which so cannot show whether it exists. */
  async requestLink(
    purpose: MailLink['purpose'],
    email: string,
    client: Client,
    language: Language,
  ): Promise<void> {
    await this.throttle.countMailRequest(`${purpose} ${keyOf('email', email)}`, client.address);
    this.background.run(`A request for a ${purpose} mail`, async () => {
      for (const user of await this.users.findByLogin('email', [email])) {
        if (!user.isActive || (purpose === 'verify' && user.emailVerified)) continue;
        this.links.send(purpose, user, language);
        if (purpose === 'reset') {
          await this.audit.record('password.reset_requested', { client }, user);
        }
      }
    });
  }

  /**
   * Setting the password changes the user's security stamp. That one write spends this link and
   * ends every other link and session, and a password that is refused spends nothing.
   */
  async resetPassword(token: string, password: string, client: Client): Promise<void> {
    const user = await this.links.ownerOf('reset', token);
    // Whoever knew the old password could have set the PIN, so that goes too.
    const edit = { password, pin: null, emailVerified: true };
    try {
      await this.accounts.change(user, edit, { user, client }, { isReset: true });
    } catch (error) {
      const parallelResetWon = error instanceof ApiError && error.code === 'CONFLICT';
      throw parallelResetWon ? new ApiError('INVALID_LINK') : error;
    }
    await this.throttle.forgive(user.id, client.address);
  }

  async verifyEmail(token: string, client: Client): Promise<void> {
    const user = await this.links.ownerOf('verify', token);
    await this.links.spend(token);
    await this.accounts.change(user, { emailVerified: true }, { user, client });
  }
}
