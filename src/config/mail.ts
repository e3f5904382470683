import path from 'node:path';
import { isLoopback } from '../lib/addresses';
import type { LinkPurpose } from '../models/records';
import type { SettingName } from './names';
import { badSetting, type SettingReader } from './reader';

export interface MailConfig {
  /** `requireTLS` refuses a server that offers no STARTTLS. */
  smtp: { url: string; requireTLS: boolean } | undefined;
  /** Where mail is written when there is no SMTP server. Never set in production. */
  outbox: string | undefined;
  from: string;
  /** A front end's own pages, in place of ours. */
  pages: Record<LinkPurpose, string | undefined>;
}

function exposesPassword({ protocol, username, hostname, searchParams }: URL): boolean {
  const asksForClear =
    searchParams.get('requireTLS') === 'false' || searchParams.get('ignoreTLS') === 'true';
  return protocol === 'smtp:' && username !== '' && !isLoopback(hostname) && !asksForClear;
}

export function readMail(
  read: SettingReader,
  publicUrl: string,
  isProduction: boolean,
  dataDir: string,
): MailConfig {
  const smtp = read.url('SMTP_URL', ['smtp:', 'smtps:'], 'smtps://user:password@mail.example.com');
  const from = read.text('MAIL_FROM') ?? `Galleta <no-reply@${new URL(publicUrl).hostname}>`;
  if (!from.includes('@')) throw badSetting('MAIL_FROM', 'must hold an email address');
  const link = (name: SettingName, page: string): string | undefined =>
    read.url(name, ['http:', 'https:'], `https://app.example.com${page}`)?.href;
  return {
    smtp: smtp && { url: smtp.href, requireTLS: isProduction && exposesPassword(smtp) },
    outbox: !isProduction && !smtp ? path.join(dataDir, 'outbox') : undefined,
    from,
    pages: {
      reset: link('RESET_PASSWORD_URL', '/reset-password'),
      verify: link('VERIFY_EMAIL_URL', '/verify-email'),
      'sign-in': link('EMAIL_SIGN_IN_URL', '/login'),
    },
  };
}
