import type { Config } from '../../config/config';
import { tidy } from '../../lib/text';
import type { Language, LinkPurpose, MailJob, User } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import type { AuditLog } from '../audit/audit-log';
import type { Tickets } from '../tickets';
import { linkText, noticeText } from './mail-texts';
import type { Mailer } from './mailer';

interface Uses {
  users: UserRepository;
  tickets: Tickets;
  mailer: Mailer;
  audit: AuditLog;
  config: Config;
}

/** After a #, the token goes to the end, where a front end's own router looks for it. */
const withToken = (page: string, token: string): string =>
  `${page}${page.slice(page.indexOf('#') + 1).includes('?') ? '&' : '?'}token=${token}`;

/** Turns a job into mail. Only now is the account looked up, so no reply shows that it exists. */
export class MailDelivery {
  constructor(private readonly uses: Uses) {}

  deliver = async ({ purpose, email, language, client, failures }: MailJob): Promise<void> => {
    const { users, mailer, audit, config } = this.uses;
    if (purpose !== 'reset' && purpose !== 'verify') {
      await mailer.send({
        to: tidy(email),
        ...noticeText(purpose, language, config.web.publicUrl),
      });
      return;
    }
    for (const user of await users.findByLogin('email', [email])) {
      if (!user.isActive || (purpose === 'verify' && user.emailVerified)) continue;
      if (purpose === 'reset' && failures === 0) {
        await audit.record('password.reset_requested', { client }, user);
      }
      await this.sendLink(purpose, language, user);
    }
  };

  private async sendLink(purpose: LinkPurpose, language: Language, user: User): Promise<void> {
    const { tickets, mailer, config } = this.uses;
    const { mail, lifetimes, web } = config;
    const lifetime = purpose === 'reset' ? lifetimes.resetLink : lifetimes.verifyLink;
    const token = await tickets.issue(purpose, user, lifetime);
    const page =
      purpose === 'reset'
        ? (mail.resetUrl ?? `${web.publicUrl}/reset-password`)
        : (mail.verifyUrl ?? `${web.publicUrl}/verify-email`);
    const url = withToken(page, token);
    await mailer.send({ to: user.email.trim(), ...linkText(purpose, language, url, lifetime) });
  }
}
