import type { Config } from '../../config/config';
import type { EmailVerification } from '../../dto/input';
import { ApiError, propertyOf } from '../../errors';
import { DAY } from '../../lib/clock';
import { isMailable, keyOf } from '../../lib/text';
import { onlyIn, type CredentialKind } from '../../models/credential-kinds';
import type { Language, LinkPurpose, MailJob, User } from '../../models/records';
import type { Actor, AuditLog, Client } from '../audit/audit-log';
import type { Journal } from '../journal/journal';
import { userLock } from '../journal/locks';
import type { MailQueue } from '../mail/mail-queue';
import type { Sessions } from '../sessions/sessions';
import type { PasswordCheck } from '../sign-in/password-check';
import type { Throttle } from '../sign-in/throttle';
import type { Tickets } from '../tickets';
import type { AccountWriter, Decision } from './account-writer';
import type { Accounts } from './accounts';
import { leftAfter } from './ways-in';

export const REGISTRANT_LIFETIME = 7 * DAY;

/** What a page may tell whoever holds a link. */
export interface LinkPreview {
  emailClaimed: boolean;
  hasPassword: boolean;
  /** What came along with the link is enough to claim the account. */
  isOwnBrowser: boolean;
  /** What a first entry without the password would remove. */
  wouldGo: CredentialKind['name'][];
}

/** What came along with a link. */
export interface Shown {
  sessionTokens: string[];
  registrantMarks: string[];
}

/** Whatever changed the account first has also ended the link. */
function asSpentLink(error: unknown): never {
  throw propertyOf(error, 'code') === 'CONFLICT' ? new ApiError('INVALID_LINK') : error;
}

interface Uses {
  accounts: Accounts;
  tickets: Tickets;
  throttle: Throttle;
  mail: MailQueue;
  writer: AccountWriter;
  passwords: PasswordCheck;
  sessions: Sessions;
  config: Config;
  audit: AuditLog;
  journal: Journal;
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
    details: MailJob['details'] = {},
  ): Promise<void> {
    await this.uses.throttle.countMailRequest(
      `${purpose} ${keyOf('email', email)}`,
      client.address,
    );
    await this.uses.mail.add({ purpose, email, client, language, details });
  }

  /** An invitation is a reset link that lasts longer, for an account that has no password. */
  async invite(user: User, actor: Actor): Promise<void> {
    const { mail, throttle, audit, journal } = this.uses;
    const { client, language = 'en' } = actor;
    if (user.passwordHash !== null || !user.isActive || !isMailable(user.email)) {
      const message = 'Only an active user with an email and no password can be invited';
      throw new ApiError('CONFLICT', { message });
    }
    mail.assertCanSend();
    await throttle.countInvitation(user.id);
    await throttle.countMail(actor, user.id);
    await journal.run(actor, [userLock(user.id)], (change) => {
      change.send(mail.job({ purpose: 'invitation', email: user.email, client, language }));
      change.record(audit.event('user.invited', actor, user));
    });
  }

  /** Looking spends nothing. */
  async peek(purpose: LinkPurpose, token: string, shown: Shown): Promise<LinkPreview | undefined> {
    const { tickets, config } = this.uses;
    const move = purpose === 'verify' ? await tickets.find('new-email', token) : undefined;
    const user = (move ?? (await tickets.find(purpose, token)))?.user;
    if (!user) return undefined;
    const going = user.emailClaimed ? [] : onlyIn(user, leftAfter('first-entry', user, config));
    return {
      emailClaimed: user.emailClaimed && !move,
      hasPassword: user.passwordHash !== null,
      isOwnBrowser: await this.isOwnBrowser(user, shown),
      wouldGo: [...new Set(going.map(({ kind }) => kind.name))],
    };
  }

  /** Where nobody has a session before verifying, this stands in for one when the link is followed. */
  async markRegistrant(user: User): Promise<string | undefined> {
    if (!this.uses.config.requireVerifiedEmail || user.emailClaimed) return undefined;
    return this.uses.tickets.issue('registrant', user, REGISTRANT_LIFETIME);
  }

  /**
   * Setting the password changes the user's security stamp. That one write spends this link and
   * ends every other link and session, and a password that is refused spends nothing.
   */
  async resetPassword(token: string, password: string, actor: Actor): Promise<void> {
    const { accounts, writer, tickets, throttle } = this.uses;
    const user = (await tickets.find('reset', token))?.user;
    if (!user) throw new ApiError('INVALID_LINK');
    const changes = await accounts.checked(user, { password }, actor);
    const decide: Decision = () => ({ ...changes, emailVerified: true, emailClaimed: true });
    await writer.change(user, { ...actor, user }, decide, 'reset').catch(asSpentLink);
    await throttle.forgive(user.id, actor.client.address);
  }

  /** The link proves the mailbox. Only with `shown` or the password does it also claim the account. */
  async verifyEmail(
    { token, password }: EmailVerification,
    shown: Shown,
    actor: Actor,
  ): Promise<void> {
    const { accounts, writer, tickets, passwords } = this.uses;
    const ticket =
      (await tickets.find('verify', token)) ?? (await tickets.find('new-email', token));
    if (!ticket) throw new ApiError('INVALID_LINK');
    const {
      user,
      details: { newEmail },
    } = ticket;
    if (password) await passwords.confirm(user, password, actor.client, 'password');
    const isOwner = Boolean(password) || (await this.isOwnBrowser(user, shown));
    if (newEmail) await accounts.assertLoginsAreFree(user, { email: newEmail });
    if (!(await tickets.spend(token))) throw new ApiError('INVALID_LINK');
    const decide: Decision = (current) => {
      if (!newEmail) return { emailVerified: true, emailClaimed: isOwner || current.emailClaimed };
      if (current.pendingEmail !== newEmail) throw new ApiError('INVALID_LINK');
      return { email: newEmail, emailVerified: true, emailClaimed: isOwner };
    };
    await writer.change(user, { ...actor, user }, decide).catch(asSpentLink);
  }

  private async isOwnBrowser(
    user: User,
    { sessionTokens, registrantMarks }: Shown,
  ): Promise<boolean> {
    const { tickets, sessions } = this.uses;
    const mark = registrantMarks.at(-1);
    const registrant = mark === undefined ? undefined : await tickets.find('registrant', mark);
    return registrant?.user.id === user.id || sessions.includeOneOf(user, sessionTokens);
  }
}
