import type { Config } from '../../config/config';
import { DAY } from '../../lib/clock';
import { tidy } from '../../lib/text';
import type { Language, LinkPurpose, MailJob, User } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import type { AuditLog } from '../audit/audit-log';
import { EMAIL_CODE_LIFETIME, type EmailCodes } from '../sign-in/email-codes';
import type { Tickets } from '../tickets';
import { codeText, invitationText, linkText, noticeText, type MailText } from './mail-texts';
import type { Mailer } from './mailer';

interface Uses {
  users: UserRepository;
  tickets: Tickets;
  emailCodes: EmailCodes;
  mailer: Mailer;
  audit: AuditLog;
  config: Config;
}

const INVITATION_DAYS = 7;
const OWN_PAGES = { reset: '/reset-password', verify: '/verify-email', 'sign-in': '/login' };

/** After a #, the token goes to the end, where a front end's own router looks for it. */
const withToken = (page: string, token: string): string =>
  `${page}${page.slice(page.indexOf('#') + 1).includes('?') ? '&' : '?'}token=${token}`;

/** Turns a job into mail. Only now is the account looked up, so no reply shows that it exists. */
export class MailDelivery {
  constructor(private readonly uses: Uses) {}

  deliver = async ({
    purpose,
    email,
    language,
    client,
    failures,
    details,
  }: MailJob): Promise<void> => {
    const { users, mailer, audit, config } = this.uses;
    if (purpose === 'invitation') return this.invite(email, language);
    if (purpose === 'new-email') return this.toNewAddress(details.userId ?? '', email, language);
    if (purpose !== 'reset' && purpose !== 'verify' && purpose !== 'sign-in') {
      await mailer.send({
        to: tidy(email),
        ...noticeText(purpose, language, config.web.networkUrl ?? config.web.publicUrl),
      });
      return;
    }
    for (const user of await users.findByLogin('email', [email])) {
      if (!user.isActive || (purpose === 'verify' && user.emailClaimed)) continue;
      if (purpose === 'reset' && failures === 0) {
        await audit.record('password.reset_requested', { client }, user);
      }
      await mailer.send({
        to: user.email.trim(),
        ...(await this.linkMail(purpose, language, user)),
      });
    }
  };

  private async invite(email: string, language: Language): Promise<void> {
    const { users, tickets, mailer } = this.uses;
    for (const user of await users.findByLogin('email', [email])) {
      if (user.email !== email || !user.isActive || user.passwordHash !== null) continue;
      const token = await tickets.issue('reset', user, INVITATION_DAYS * DAY);
      const text = invitationText(
        language,
        withToken(this.pageFor('reset'), token),
        INVITATION_DAYS,
      );
      await mailer.send({ to: tidy(email), ...text });
    }
  }

  private async toNewAddress(userId: string, newEmail: string, language: Language): Promise<void> {
    const { users, tickets, mailer, config } = this.uses;
    const [user] = await users.findByIds([userId]);
    if (user?.pendingEmail !== newEmail) return;
    const lifetime = config.lifetimes.verifyLink;
    const token = await tickets.issue('new-email', user, lifetime, { details: { newEmail } });
    const link = withToken(this.pageFor('verify'), token);
    await mailer.send({ to: newEmail, ...linkText('new-email', language, link, lifetime) });
  }

  private pageFor(purpose: LinkPurpose): string {
    const { mail, web } = this.uses.config;
    return mail.pages[purpose] ?? (web.networkUrl ?? web.publicUrl) + OWN_PAGES[purpose];
  }

  private async linkMail(purpose: LinkPurpose, language: Language, user: User): Promise<MailText> {
    const { tickets, emailCodes, config } = this.uses;
    const page = this.pageFor(purpose);
    if (purpose === 'sign-in') {
      const { code, token } = await emailCodes.issue(user);
      return codeText(
        language,
        code,
        linkText(purpose, language, withToken(page, token), EMAIL_CODE_LIFETIME),
        user.emailClaimed,
      );
    }
    const lifetime = purpose === 'reset' ? config.lifetimes.resetLink : config.lifetimes.verifyLink;
    return linkText(
      purpose,
      language,
      withToken(page, await tickets.issue(purpose, user, lifetime)),
      lifetime,
    );
  }
}
