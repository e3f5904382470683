import type { Config } from '../../config/config';
import { ApiError, causeOf } from '../../errors';
import type { Background } from '../../lib/background';
import type { Clock } from '../../lib/clock';
import { digestOf, randomSecret } from '../../lib/secrets';
import type { MailLink, User } from '../../models/records';
import type { Repositories } from '../../repositories/store';
import { mailText, type Language } from './mail-texts';
import type { Mailer } from './mailer';

type Purpose = MailLink['purpose'];

interface Uses {
  store: Repositories;
  mailer: Mailer;
  background: Background;
  clock: Clock;
  config: Config;
}

/** Single-use links sent by mail. The store holds only their digests. */
export class MailLinks {
  constructor(private readonly uses: Uses) {}

  verifyIfRequired(user: User, language: Language): void {
    if (this.uses.config.requireVerifiedEmail && !user.emailVerified) {
      this.send('verify', user, language);
    }
  }

  send(purpose: Purpose, user: User, language: Language): void {
    if (!this.uses.mailer.canSend) return;
    this.uses.background.run(`The ${purpose} mail for user ${user.id}`, () =>
      this.deliver(purpose, user, language),
    );
  }

  /** The owner of a link that is still good. Looking does not spend it. */
  async ownerOf(purpose: Purpose, token: string): Promise<User> {
    const link = await this.uses.store.links.find(digestOf(token));
    const isGood = link?.purpose === purpose && link.expiresAt > this.uses.clock.now();
    const [user] = isGood ? await this.uses.store.users.findByIds([link.userId]) : [];
    if (
      !user?.isActive ||
      user.email !== link?.email ||
      user.securityStamp !== link.securityStamp
    ) {
      throw new ApiError('INVALID_LINK');
    }
    return user;
  }

  async spend(token: string): Promise<void> {
    if (!(await this.uses.store.links.delete(digestOf(token)))) throw new ApiError('INVALID_LINK');
  }

  private async deliver(purpose: Purpose, user: User, language: Language): Promise<void> {
    const { mail, lifetimes } = this.uses.config;
    const lifetime = purpose === 'reset' ? lifetimes.resetLink : lifetimes.verifyLink;
    const token = randomSecret();
    await this.uses.store.links.insert({
      digest: digestOf(token),
      purpose,
      userId: user.id,
      email: user.email,
      securityStamp: user.securityStamp,
      expiresAt: this.uses.clock.now() + lifetime,
    });
    const page = purpose === 'reset' ? mail.resetUrl : mail.verifyUrl;
    // After a #, the token goes to the end, where a front end's own router looks for it.
    const url = `${page}${page.slice(page.indexOf('#') + 1).includes('?') ? '&' : '?'}token=${token}`;
    try {
      await this.uses.mailer.send({
        to: user.email.trim(),
        ...mailText(purpose, language, url, lifetime),
      });
    } catch (error) {
      // A spam filter may quote the link in its refusal, and the message is going to be logged.
      throw new Error(causeOf(error).replace(/token=\S+/g, 'token=***'), { cause: error });
    }
  }
}
