import type { Config } from '../../config/config';
import type { EmailCodeLogin } from '../../dto/input';
import { ApiError } from '../../errors';
import { keyOf } from '../../lib/text';
import type { User } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import type { Accounts } from '../accounts/accounts';
import { hasOtherWays, NO_OTHER_WAYS } from '../accounts/credentials';
import type { Notices } from '../accounts/notices';
import type { Actor, AuditLog } from '../audit/audit-log';
import { isInGoodStanding } from '../sessions/standing';
import type { Tickets } from '../tickets';
import { plainCode } from './codes';
import type { EmailCodes } from './email-codes';
import type { Proof } from './proof';
import type { Throttle } from './throttle';

interface Uses {
  users: UserRepository;
  accounts: Accounts;
  tickets: Tickets;
  emailCodes: EmailCodes;
  throttle: Throttle;
  notices: Notices;
  audit: AuditLog;
  config: Config;
}

/** Checks the code or the link of a sign-in mail. */
export class EmailCheck {
  constructor(private readonly uses: Uses) {}

  async check({ token, email, emailCode, code }: EmailCodeLogin, actor: Actor): Promise<Proof> {
    if (!token && !(email && emailCode)) {
      throw new ApiError('INCOMPLETE_VALUES', { field: email ? 'emailCode' : 'email' });
    }
    const user = token
      ? await this.spend([token])
      : await this.byCode(email ?? '', emailCode ?? '', actor);
    if (!user) throw new ApiError('INVALID_LINK');
    return { user: await this.withProvedAddress(user, actor), way: 'email', code };
  }

  private async byCode(email: string, typed: string, { client }: Actor): Promise<User> {
    const { users, emailCodes, throttle, audit } = this.uses;
    // Counted by the address, so that an unknown one is treated alike and asking again renews nothing.
    await throttle.countCodeGuess('email', keyOf('email', email));
    const owners = await users.findByLogin('email', [email]);
    const ids = owners.length > 0 ? owners.map(({ id }) => id) : [''];
    const user = await this.spend(ids.flatMap((id) => emailCodes.tokensFor(id, plainCode(typed))));
    if (!user) {
      await audit.recordFailedSignIn(
        'email',
        'INVALID_CODE',
        client,
        owners[0] ?? { id: null, email },
      );
      throw new ApiError('INVALID_CODE', { field: 'emailCode' });
    }
    await throttle.forgiveCodeGuesses('email', keyOf('email', email));
    return user;
  }

  private async spend(tokens: string[]): Promise<User | undefined> {
    for (const token of tokens) {
      const ticket = await this.uses.tickets.find('sign-in', token);
      if (ticket && (await this.uses.tickets.spend(token))) return ticket.user;
    }
    return undefined;
  }

  /** Someone else may have registered the address, so whatever they could sign in with goes. */
  private async withProvedAddress(user: User, actor: Actor): Promise<User> {
    const { accounts, notices, config } = this.uses;
    if (user.emailVerified || !isInGoodStanding(user, config.loginRoles)) return user;
    const proved = await accounts.change(
      user,
      { emailVerified: true, pin: null },
      { ...actor, user },
      {
        stores: { passwordHash: null },
        credentials: () => NO_OTHER_WAYS,
      },
    );
    if (user.passwordHash || user.pinHash || hasOtherWays(user.credentials)) {
      await notices.tell('ways-removed', user.email, actor);
    }
    return proved;
  }
}
