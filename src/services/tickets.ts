import type { Clock } from '../lib/clock';
import { digestOf, randomSecret } from '../lib/secrets';
import type { Ticket, User } from '../models/records';
import type { Repositories } from '../repositories/store';

type Purpose = Ticket['purpose'];

export interface HeldTicket {
  user: User;
  details: Ticket['details'];
}

/** Single-use tokens. The store holds only their digests, and a new password or email ends them. */
export class Tickets {
  constructor(
    private readonly store: Repositories,
    private readonly clock: Clock,
  ) {}

  async issue(
    purpose: Purpose,
    user: User,
    lifetime: number,
    { details = {}, token = randomSecret() }: { details?: Ticket['details']; token?: string } = {},
  ): Promise<string> {
    await this.store.links.insert({
      digest: digestOf(token),
      purpose,
      details,
      userId: user.id,
      email: user.email,
      securityStamp: user.securityStamp,
      expiresAt: this.clock.now() + lifetime,
    });
    return token;
  }

  /** Undefined unless it is still good. Looking does not spend it. */
  async find(purpose: Purpose, token: string): Promise<HeldTicket | undefined> {
    const ticket = await this.store.links.find(digestOf(token));
    if (ticket?.purpose !== purpose || ticket.expiresAt <= this.clock.now()) return undefined;
    const [user] = await this.store.users.findByIds([ticket.userId]);
    const isSame =
      user?.isActive &&
      user.email === ticket.email &&
      user.securityStamp === ticket.securityStamp &&
      (purpose !== 'new-email' || user.pendingEmail === ticket.details.newEmail);
    return isSame ? { user, details: ticket.details } : undefined;
  }

  revokeAll(purpose: Purpose, user: User): Promise<void> {
    return this.store.links.deleteByUser(user.id, [purpose]);
  }

  /** Of several callers, exactly one gets true. */
  spend(token: string): Promise<boolean> {
    return this.store.links.delete(digestOf(token));
  }
}
