import { ApiError } from '../../errors';
import { isEmail, keyOf, tidy } from '../../lib/text';
import type { Credentials } from '../../models/credentials';
import type { Language, LinkPurpose, User } from '../../models/records';
import type { Actor, AuditLog, Client } from '../audit/audit-log';
import type { MailQueue } from '../mail/mail-queue';
import type { Throttle } from '../sign-in/throttle';
import type { Tickets } from '../tickets';
import type { Accounts } from './accounts';
import { hasOtherWays, NO_OTHER_WAYS } from './credentials';
import type { Notices } from './notices';

interface Uses {
  accounts: Accounts;
  tickets: Tickets;
  throttle: Throttle;
  mail: MailQueue;
  notices: Notices;
  audit: AuditLog;
}

/** Password reset, invitations and email verification. */
export class Recovery {
  constructor(private readonly uses: Uses) {}

  /** The account is looked up only after the reply, which so cannot show whether it exists. */
  async requestLink(
    purpose: LinkPurpose,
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

  /** An invitation is a reset link that lasts longer, for an account that has no password. */
  async invite(user: User, actor: Actor): Promise<void> {
    const { mail, throttle, audit } = this.uses;
    const { client, language = 'en' } = actor;
    if (user.passwordHash !== null || !user.isActive || !isEmail(tidy(user.email))) {
      const message = 'Only an active user with an email and no password can be invited';
      throw new ApiError('CONFLICT', { message });
    }
    if (!mail.canSend) throw new ApiError('FEATURE_OFF', { message: 'SMTP_URL is not set' });
    await throttle.countInvitation(user.id);
    await mail.add({ purpose: 'invitation', email: user.email, client, language });
    await audit.record('user.invited', actor, user);
  }

  /** Looking spends nothing. */
  async isGoodLink(purpose: LinkPurpose, token: string): Promise<boolean> {
    return (await this.uses.tickets.find(purpose, token)) !== undefined;
  }

  /**
   * Setting the password changes the user's security stamp. That one write spends this link and
   * ends every other link and session, and a password that is refused spends nothing.
   */
  async resetPassword(token: string, password: string, actor: Actor): Promise<void> {
    const { accounts, throttle, notices } = this.uses;
    const user = await this.ownerOf('reset', token);
    // Whoever knew the old password could have set the PIN, so that goes too.
    const edit = { password, pin: null, emailVerified: true };
    const credentials = (): Credentials => (user.emailVerified ? {} : NO_OTHER_WAYS);
    try {
      await accounts.change(user, edit, { ...actor, user }, { isReset: true, credentials });
    } catch (error) {
      const parallelResetWon = error instanceof ApiError && error.code === 'CONFLICT';
      throw parallelResetWon ? new ApiError('INVALID_LINK') : error;
    }
    await throttle.forgive(user.id, actor.client.address);
    if (!user.emailVerified && hasOtherWays(user.credentials)) {
      await notices.tell('ways-removed', user.email, actor);
    }
  }

  async verifyEmail(token: string, client: Client): Promise<void> {
    const user = await this.ownerOf('verify', token);
    if (!(await this.uses.tickets.spend(token))) throw new ApiError('INVALID_LINK');
    await this.uses.accounts.change(user, { emailVerified: true }, { user, client });
  }

  private async ownerOf(purpose: LinkPurpose, token: string): Promise<User> {
    const ticket = await this.uses.tickets.find(purpose, token);
    if (!ticket) throw new ApiError('INVALID_LINK');
    return ticket.user;
  }
}
