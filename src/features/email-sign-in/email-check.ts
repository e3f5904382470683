import { ApiError } from '../../errors';
import { plainCode } from '../../lib/digits';
import { keyOf } from '../../lib/text';
import type { User } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import type { AccountWriter } from '../../services/accounts/account-writer';
import type { Recovery } from '../../services/accounts/recovery';
import type { Actor, AuditLog } from '../../services/audit/audit-log';
import type { PasswordCheck } from '../../services/sign-in/password-check';
import type { Completion, Proof } from '../../services/sign-in/proof';
import type { Throttle } from '../../services/sign-in/throttle';
import type { Tickets } from '../../services/tickets';
import type { CodeOrLink, EmailCodeLogin, LoginPreview } from './dto';
import type { EmailCodes } from './email-codes';

interface Found {
  user: User;
  token: string;
}

const wrongCode = (): ApiError => new ApiError('INVALID_CODE', { field: 'emailCode' });

interface Uses {
  users: UserRepository;
  writer: AccountWriter;
  passwords: PasswordCheck;
  tickets: Tickets;
  emailCodes: EmailCodes;
  throttle: Throttle;
  recovery: Recovery;
  audit: AuditLog;
}

/** Checks the code or the link of a sign-in mail. */
export class EmailCheck {
  constructor(private readonly uses: Uses) {}

  /** Spends nothing. A wrong code counts as a guess, just as it does at a sign-in. */
  async preview(given: CodeOrLink, actor: Actor): Promise<LoginPreview> {
    const { token } = await this.byCodeOrLink(given, actor);
    const nothingShown = { sessionTokens: [], registrantMarks: [] };
    const link = await this.uses.recovery.peek('sign-in', token, nothingShown);
    if (!link) throw new ApiError('INVALID_LINK');
    const { emailClaimed, hasPassword, wouldGo } = link;
    return { emailClaimed, hasPassword, wouldRemove: wouldGo };
  }

  async check({ code, password, ...given }: EmailCodeLogin, actor: Actor): Promise<Proof> {
    const found = await this.byCodeOrLink(given, actor);
    const { user } = found;
    // Before the code is spent, so that a typo costs nothing.
    if (password && !user.emailClaimed) {
      await this.uses.passwords.confirm(user, password, actor.client, 'password');
    }
    if (!(await this.uses.tickets.spend(found.token))) {
      throw given.token ? new ApiError('INVALID_LINK') : wrongCode();
    }
    const owed = password ? 'claim' : 'first-entry';
    return {
      user,
      way: 'email',
      provesMailbox: true,
      code,
      owed: user.emailClaimed ? undefined : owed,
    };
  }

  /** Without the password, someone else may have registered the address, so their ways in go. */
  complete: Completion = async (user, owed, actor) => {
    if (user.emailClaimed) return user;
    const claim = { emailVerified: true, emailClaimed: true };
    const occasion = owed === 'claim' ? undefined : 'first-entry';
    return (await this.uses.writer.change(user, actor, () => claim, occasion)).after;
  };

  private async byCodeOrLink(
    { token, email, emailCode }: CodeOrLink,
    actor: Actor,
  ): Promise<Found> {
    if (token) {
      const found = await this.find([token]);
      if (!found) throw new ApiError('INVALID_LINK');
      return found;
    }
    if (!email || !emailCode) {
      throw new ApiError('INCOMPLETE_VALUES', { field: email ? 'emailCode' : 'email' });
    }
    return this.byCode(email, emailCode, actor);
  }

  private async byCode(email: string, typed: string, { client }: Actor): Promise<Found> {
    const { users, emailCodes, throttle, audit } = this.uses;
    // Counted by the address, so that an unknown one is treated alike and asking again renews nothing.
    await throttle.watch('email', throttle.countCodeGuess('email', keyOf('email', email)));
    const owners = await users.findByLogin('email', [email]);
    const ids = owners.length > 0 ? owners.map(({ id }) => id) : [''];
    const found = await this.find(ids.flatMap((id) => emailCodes.tokensFor(id, plainCode(typed))));
    if (!found) {
      await audit.recordFailedSignIn(
        'email',
        'INVALID_CODE',
        client,
        owners[0] ?? { id: null, email },
      );
      throw wrongCode();
    }
    await throttle.forgiveCodeGuesses('email', keyOf('email', email));
    return found;
  }

  private async find(tokens: string[]): Promise<Found | undefined> {
    for (const token of tokens) {
      const ticket = await this.uses.tickets.find('sign-in', token);
      if (ticket) return { user: ticket.user, token };
    }
    return undefined;
  }
}
