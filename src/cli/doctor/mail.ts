import { hasAtAfterHost, type MailConfig } from '../../config/mail';
import { causeOf, propertyOf } from '../../errors';
import type { Check } from '../../feature';
import { SECOND } from '../../lib/clock';
import { broken, ok, skipped, warning, type Finding } from '../../lib/findings';
import { HOW_TO_ENCODE } from '../../lib/percent-encoding';

const TIMEOUT = 8 * SECOND;

/** A server's own words are left out: it may repeat the login in them. */
function explainRefusal(error: unknown): string {
  const [code, status] = [propertyOf(error, 'code'), Number(propertyOf(error, 'responseCode'))];
  const answer = status ? ` (${status})` : '';
  if (code === 'EAUTH') {
    return `refuses the login${answer}. Check the user and password in SMTP_URL`;
  }
  if (propertyOf(error, 'command') === 'STARTTLS') {
    return 'offers no STARTTLS, so the password was not sent. Use smtps:// in SMTP_URL';
  }
  const what = propertyOf(error, 'response')
    ? `refuses the connection${answer}`
    : `cannot be used: ${causeOf(error).trim()}`;
  return `${what}. Check the host and port in SMTP_URL; port 465 takes smtps://, and 587 takes smtp://`;
}

/** Connects, logs in and leaves. */
async function tryLogin({ url, requireTLS }: NonNullable<MailConfig['smtp']>): Promise<Finding> {
  const { host } = new URL(url);
  if (hasAtAfterHost(new URL(url))) {
    return broken(`SMTP_URL has an @ after its host; ${HOW_TO_ENCODE}`);
  }
  const { createTransport } = await import('nodemailer');
  const timeouts = {
    dnsTimeout: TIMEOUT,
    connectionTimeout: TIMEOUT,
    greetingTimeout: TIMEOUT,
    socketTimeout: TIMEOUT,
  };
  const transport = createTransport({ url, ...timeouts, ...(requireTLS && { requireTLS }) });
  try {
    await transport.verify();
    return ok(`The SMTP server at ${host} lets Galleta in. No mail was sent`);
  } catch (error) {
    return broken(`The SMTP server at ${host} ${explainRefusal(error)}`);
  } finally {
    transport.close();
  }
}

export const mailCheck = (hostSends: boolean): Check => ({
  subject: 'Mail',
  needs: /^SMTP_URL/,
  async run({ config: { mail } }) {
    if (hostSends) {
      return [skipped("It goes through the config file's sendMail, which is not called")];
    }
    if (mail.smtp) return [await tryLogin(mail.smtp)];
    if (mail.outbox) return [ok(`SMTP_URL is not set, so mail is written to ${mail.outbox}`)];
    return [warning('Nobody can get a reset mail. Set SMTP_URL')];
  },
});
