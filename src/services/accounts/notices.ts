import { causeOf } from '../../errors';
import type { Logger } from '../../lib/logger';
import { isMailable, keyOf } from '../../lib/text';
import { onlyIn } from '../../models/credential-kinds';
import type { Notice } from '../../models/records';
import type { Actor } from '../audit/audit-log';
import type { MailQueue } from '../mail/mail-queue';
import type { Throttle } from '../sign-in/throttle';
import type { AccountChange } from './account-events';

/** Tells an account's owner of the changes that a thief would make. */
export class Notices {
  constructor(
    private readonly mail: MailQueue,
    private readonly throttle: Throttle,
    private readonly logger: Logger,
  ) {}

  async tellOfChange(
    { before, after, events, occasion }: AccountChange,
    actor: Actor,
  ): Promise<void> {
    if (after.pendingEmail && after.pendingEmail !== before.pendingEmail) {
      await this.tell('email-requested', after.email, actor);
    }
    if (keyOf('email', before.email) !== keyOf('email', after.email)) {
      for (const { email } of [before, after]) await this.tell('email-changed', email, actor);
    }
    if (before.passwordHash !== after.passwordHash && after.passwordHash) {
      await this.tell('password-changed', after.email, actor);
    }
    if (events.some(({ isQuiet }) => !isQuiet)) {
      await this.tell('factor-changed', after.email, actor);
    }
    const isByMailbox = occasion === 'first-entry' || occasion === 'reset';
    if (isByMailbox && !before.emailClaimed && onlyIn(before, after).length > 0) {
      await this.tell('ways-removed', after.email, actor);
    }
  }

  /** Never throws: the change has been made. */
  private async tell(
    purpose: Notice,
    email: string,
    { client, language = 'en' }: Actor,
  ): Promise<void> {
    if (!this.mail.canSend || !isMailable(email)) return;
    try {
      // Anyone can put a stranger's address on an account, and must not get to flood it.
      await this.throttle.countNotice(`${purpose} ${keyOf('email', email)}`);
      await this.mail.add({ purpose, email, client, language });
    } catch (error) {
      this.logger.warn(`The ${purpose} mail was not sent: ${causeOf(error)}`);
    }
  }
}
