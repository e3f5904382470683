import type { Services } from '../../container';
import { ApiError } from '../../errors';
import { plainCode } from '../../lib/digits';
import { keyOf } from '../../lib/text';
import type { User } from '../../models/records';
import type { Client } from '../../services/audit/audit-log';
import type { Completion, Proof } from '../../services/sign-in/proof';
import type { EmailCodes } from './email-codes';

/** Either `token`, from the link, or the other two. */
interface CodeOrLink {
  token?: string;
  email?: string;
  emailCode?: string;
}

interface EmailLogin extends CodeOrLink {
  /** The second factor. */
  code?: string;
  password?: string | null;
}

interface LoginPreview {
  emailClaimed: boolean;
  hasPassword: boolean;
  wouldRemove: string[];
}

interface Found {
  user: User;
  token: string;
}

const wrongCode = (): ApiError => new ApiError('INVALID_CODE', { field: 'emailCode' });

interface Dependencies extends Pick<
  Services,
  'store' | 'writer' | 'passwords' | 'oneTimeTokens' | 'throttle' | 'recovery' | 'audit'
> {
  emailCodes: EmailCodes;
}

/** Checks the code or the link of a sign-in mail. */
export class EmailCheck {
  constructor(private readonly deps: Dependencies) {}

  /** Spends nothing. A wrong code counts as a guess, just as it does at a sign-in. */
  async preview(given: CodeOrLink, client: Client): Promise<LoginPreview> {
    const { token } = await this.byCodeOrLink(given, client);
    const nothingShown = { sessionTokens: [], registrantMarks: [] };
    const link = await this.deps.recovery.peek('sign-in', token, nothingShown);
    if (!link) throw new ApiError('INVALID_LINK');
    const { emailClaimed, hasPassword, wouldRemove } = link;
    return { emailClaimed, hasPassword, wouldRemove };
  }

  async check({ code, password, ...given }: EmailLogin, client: Client): Promise<Proof> {
    const found = await this.byCodeOrLink(given, client);
    const { user } = found;
    // Before the code is spent, so that a typo costs nothing.
    if (password && !user.emailClaimed) {
      await this.deps.passwords.confirm(user, password, client, 'password');
    }
    if (!(await this.deps.oneTimeTokens.spend(found.token))) {
      throw given.token ? new ApiError('INVALID_LINK') : wrongCode();
    }
    const deferred = password ? 'claim' : 'mailbox-claim';
    return {
      user,
      method: 'email',
      provesMailbox: true,
      code,
      deferred: user.emailClaimed ? undefined : deferred,
    };
  }

  /** Without the password, someone else may have registered the address, so their credentials go. */
  complete: Completion = async (user, deferred, actor) => {
    if (user.emailClaimed) return user;
    const claim = { emailVerified: true, emailClaimed: true };
    const revocation = deferred === 'claim' ? undefined : 'mailbox-claim';
    return (await this.deps.writer.change(user, actor, () => claim, revocation)).after;
  };

  private async byCodeOrLink(
    { token, email, emailCode }: CodeOrLink,
    client: Client,
  ): Promise<Found> {
    if (token) {
      const found = await this.find([token]);
      if (!found) throw new ApiError('INVALID_LINK');
      return found;
    }
    if (!email || !emailCode) {
      throw new ApiError('INCOMPLETE_VALUES', { field: email ? 'emailCode' : 'email' });
    }
    return this.byCode(email, emailCode, client);
  }

  private async byCode(email: string, typed: string, client: Client): Promise<Found> {
    const { store, emailCodes, throttle, audit } = this.deps;
    // Counted by the address, so that an unknown one is treated alike and asking again renews nothing.
    await throttle.withMetrics('email', throttle.countCodeGuess('email', keyOf('email', email)));
    const owners = await store.users.findByLogin('email', [email]);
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
      const stored = await this.deps.oneTimeTokens.find('sign-in', token);
      if (stored) return { user: stored.user, token };
    }
    return undefined;
  }
}
