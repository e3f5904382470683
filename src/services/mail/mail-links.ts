import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import { digestOf, randomSecret } from '../../lib/secrets';
import type { MailLink, User } from '../../models/records';
import type { Repositories } from '../../repositories/store';

type Purpose = MailLink['purpose'];

interface Uses {
  store: Repositories;
  clock: Clock;
}

/** Single-use links sent by mail. The store holds only their digests. */
export class MailLinks {
  constructor(private readonly uses: Uses) {}

  async issue(purpose: Purpose, user: User, lifetime: number): Promise<string> {
    const token = randomSecret();
    await this.uses.store.links.insert({
      digest: digestOf(token),
      purpose,
      userId: user.id,
      email: user.email,
      securityStamp: user.securityStamp,
      expiresAt: this.uses.clock.now() + lifetime,
    });
    return token;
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
}
