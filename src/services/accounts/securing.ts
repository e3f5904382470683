import type { SecureRequest } from '../../dto/input';
import { toShownCredential, type Secured } from '../../dto/output';
import { holdingsOf, onlyIn } from '../../models/credential-kinds';
import type { User } from '../../models/records';
import type { Actor } from '../audit/audit-log';
import type { Agent, Sessions } from '../sessions/sessions';
import type { Confirmer } from '../sign-in/confirmer';
import type { AccountWriter, Changed } from './account-writer';
import type { Accounts } from './accounts';

const reportOf = (
  { before, after, invitationsEnded }: Changed,
  sessionsEnded: number,
): Secured => ({
  removed: onlyIn(before, after).map(toShownCredential),
  kept: holdingsOf(after).map(toShownCredential),
  sessionsEnded,
  ...(invitationsEnded > 0 && { invitationsEnded }),
});

interface Uses {
  accounts: Accounts;
  writer: AccountWriter;
  confirmer: Confirmer;
  sessions: Sessions;
}

/** Puts whoever should not be in an account out of it, in one write. */
export class Securing {
  constructor(private readonly uses: Uses) {}

  async secureOwn(agent: Agent, { password, ...confirmation }: SecureRequest): Promise<Secured> {
    const { accounts, writer, confirmer, sessions } = this.uses;
    const user = await accounts.get(agent.user.id);
    // First, so that a password which is refused spends no code.
    if (password) await accounts.assertGoodPassword(user, password);
    const confirmed = await confirmer.byEveryFactor(agent, confirmation);
    const changes = password ? await accounts.checked(confirmed, { password }, agent) : {};
    const others = await sessions.countOf(confirmed, agent.sessionId);
    return reportOf(await writer.change(confirmed, agent, () => changes, 'secure'), others);
  }

  /** Goes ahead where no mail can be sent, since the intruder matters more. */
  async rescue(user: User, actor: Actor): Promise<Secured & { isResetMailed: boolean }> {
    const { writer, sessions } = this.uses;
    const live = await sessions.countOf(user);
    const messages = user.isActive ? [{ purpose: 'reset', email: user.email }] : [];
    const changed = await writer.change(user, actor, () => ({}), 'rescue', { messages });
    const isResetMailed = changed.mail.some(({ purpose }) => purpose === 'reset');
    return { ...reportOf(changed, live), isResetMailed };
  }

  /** The sessions go too: the device that was lost may hold one. */
  async clearFactors(user: User, actor: Actor): Promise<void> {
    await this.uses.writer.change(user, actor, () => ({}), 'lost-factors');
  }
}
