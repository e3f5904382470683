import { causeOf, propertyOf } from '../../errors';

/** Any other command comes before the server has heard of the recipient. */
const ABOUT_ONE_MAIL: unknown[] = ['RCPT TO', 'DATA', undefined];

/** A login or TLS is missing or wrong, or a command is not understood (RFC 5321, RFC 4954). */
const OUR_REPLY_CODES = [500, 502, 503, 504, 521, 530, 534, 535, 538];

/** No such mailbox or domain, or one that is closed or full (RFC 3463). */
const RECIPIENTS_STATUS = /\b5\.(1\.([1-46]|10)|2\.[12])\b/;

/** Policy, the sender's address, or the sending allowance. */
const OUR_STATUS = /\b5\.(7\.\d+|1\.[78]|4\.5)\b/;

/** Many servers give no status, and say only in words that it is we who are refused. */
const OUR_WORDS =
  /relay|rcpthosts|auth|credential|sender|sending|send ?as|\bfrom\W*(address|header|field|domain)|verif|activat|suspend|sandbox|testing|credits|(daily|hourly|rate) limit|spf|dkim|dmarc|tls|bl[ao]ck ?list|client host/i;

/**
 * Whether this mail would be refused whatever the operator mends. A 5xx alone does not say so:
 * a wrong password, a sender that is not allowed and a closed relay all get one.
 */
export function isFinal(error: unknown): boolean {
  const command = propertyOf(error, 'command');
  const code = Number(propertyOf(error, 'responseCode'));
  // The reply may quote an address or a link, whose words mean nothing.
  const reply = causeOf(error).replace(/\S+/g, (word) => (/@|:\/\//.test(word) ? '' : word));

  if (command === 'API') return /^(Invalid recipient|No recipients)/.test(reply);
  if (!(code >= 500) || OUR_REPLY_CODES.includes(code)) return false;
  if (!ABOUT_ONE_MAIL.includes(command)) return false;
  return RECIPIENTS_STATUS.test(reply) || !(OUR_STATUS.test(reply) || OUR_WORDS.test(reply));
}
