import type { Config } from '../../config/config';
import type { MailJob, User } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import type { AuditLog } from '../audit/audit-log';
import type { MailLinks } from './mail-links';
import { mailText } from './mail-texts';
import type { Mailer } from './mailer';

interface Uses {
  users: UserRepository;
  links: MailLinks;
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

  deliver = async (job: MailJob): Promise<void> => {
    for (const user of await this.uses.users.findByLogin('email', [job.email])) {
      if (!user.isActive || (job.purpose === 'verify' && user.emailVerified)) continue;
      if (job.purpose === 'reset' && job.failures === 0) {
        await this.uses.audit.record('password.reset_requested', { client: job.client }, user);
      }
      await this.sendLink(job, user);
    }
  };

  private async sendLink({ purpose, language }: MailJob, user: User): Promise<void> {
    const { links, mailer, config } = this.uses;
    const { mail, lifetimes, web } = config;
    const lifetime = purpose === 'reset' ? lifetimes.resetLink : lifetimes.verifyLink;
    const token = await links.issue(purpose, user, lifetime);
    const page =
      purpose === 'reset'
        ? (mail.resetUrl ?? `${web.publicUrl}/reset-password`)
        : (mail.verifyUrl ?? `${web.publicUrl}/verify-email`);
    const url = withToken(page, token);
    await mailer.send({ to: user.email.trim(), ...mailText(purpose, language, url, lifetime) });
  }
}
