import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { MailConfig } from '../../config/mail';
import { SECOND } from '../../lib/clock';
import type { Logger } from '../../lib/logger';
import { randomSecret } from '../../lib/secrets';

export interface Mail {
  to: string;
  subject: string;
  text: string;
}

const SMTP_TIMEOUT = 10 * SECOND;

/** Hands one message to the SMTP server, or writes it to the outbox folder. */
export class Mailer {
  constructor(
    private readonly config: MailConfig,
    private readonly logger: Logger,
  ) {}

  get canSend(): boolean {
    return Boolean(this.config.smtpUrl ?? this.config.outbox);
  }

  async send(mail: Mail): Promise<void> {
    const { smtpUrl, outbox } = this.config;
    if (smtpUrl) await this.sendBySmtp(mail, smtpUrl);
    else if (outbox) await this.writeToOutbox(mail, outbox);
  }

  private async sendBySmtp({ to, subject, text }: Mail, url: string): Promise<void> {
    const { createTransport } = await import('nodemailer');
    const transport = createTransport({
      url,
      connectionTimeout: SMTP_TIMEOUT,
      greetingTimeout: SMTP_TIMEOUT,
      socketTimeout: SMTP_TIMEOUT,
    });
    // As an object, the address is never parsed as a list of several.
    await transport.sendMail({
      from: this.config.from,
      to: { name: '', address: to },
      subject,
      text,
    });
  }

  /** Not through nodemailer, whose encoding would break the link over lines. People copy it. */
  private async writeToOutbox({ to, subject, text }: Mail, outbox: string): Promise<void> {
    const headers = [
      `From: ${this.config.from}`,
      `To: ${to}`,
      `Subject: ${subject}`,
      `Date: ${new Date().toUTCString()}`,
      'MIME-Version: 1.0',
      'Content-Type: text/plain; charset=utf-8',
      'Content-Transfer-Encoding: 8bit',
    ];
    const lines = [
      ...headers.map((header) => header.replace(/\s+/g, ' ')),
      '',
      ...text.split('\n'),
    ];
    const file = path.join(outbox, `${Date.now()}-${randomSecret(3)}.eml`);
    await mkdir(outbox, { recursive: true, mode: 0o700 });
    await writeFile(file, lines.join('\r\n'), { mode: 0o600 });
    this.logger.info(`Mail written to ${file}`);
  }
}
