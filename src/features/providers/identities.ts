import type { Config } from '../../config/config';
import * as field from '../../dto/fields';
import type { Confirmation } from '../../dto/input';
import { ApiError, propertyOf } from '../../errors';
import type { Clock } from '../../lib/clock';
import { digestOf } from '../../lib/secrets';
import type { Credentials, Identity } from '../../models/credentials';
import type { User } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import type { AccountWriter } from '../../services/accounts/account-writer';
import type { Accounts } from '../../services/accounts/accounts';
import type { SelfService } from '../../services/accounts/self-service';
import { assertWayIn } from '../../services/accounts/ways-in';
import type { Actor } from '../../services/audit/audit-log';
import type { LiveSessions } from '../../services/sessions/live-sessions';
import type { Agent } from '../../services/sessions/sessions';
import type { Confirmer } from '../../services/sign-in/confirmer';
import type { Completion, Proof } from '../../services/sign-in/proof';
import { errors } from './errors';
import type { Stranger } from './provider';

const identityOf = (name: string, { issuer, subject, email }: Stranger): Identity => ({
  id: digestOf(`${issuer}\n${subject}`),
  name,
  email: field.email.safeParse(email).data ?? null,
});

/** A name that our rules would refuse is left empty, and stops nobody. */
function namesOf({ firstName, lastName, wholeName }: Stranger): {
  first_name: string;
  last_name: string;
} {
  const clean = (text: unknown): string => field.name.safeParse(text).data ?? '';
  const [first_name = '', last_name = ''] = firstName
    ? [clean(firstName), clean(lastName)]
    : clean(wholeName).split(/\s+(.*)/);
  return { first_name, last_name };
}

const withIdentity = (
  { identities = [], ...others }: Credentials,
  identity: Identity,
): Credentials => ({
  ...others,
  identities: [...identities.filter(({ name }) => name !== identity.name), identity],
});

function assertMayLinkByEmail({ emailClaimed, credentials }: User, identity: Identity): void {
  // An address that the provider has given to someone new must not bring the old account along.
  const hasOther = credentials.identities?.some(
    ({ name, id }) => name === identity.name && id !== identity.id,
  );
  if (!emailClaimed || hasOther) throw new ApiError(errors.LINK_REQUIRED);
}

interface Uses {
  writer: AccountWriter;
  users: UserRepository;
  accounts: Accounts;
  selfService: SelfService;
  confirmer: Confirmer;
  live: LiveSessions;
  clock: Clock;
  config: Config;
}

/** Decides which account a provider's user is, and links and unlinks the two. */
export class Identities {
  constructor(private readonly uses: Uses) {}

  async recognise(name: string, stranger: Stranger, actor: Actor): Promise<Proof> {
    const { users } = this.uses;
    const identity = identityOf(name, stranger);
    const user =
      (await users.findByIdentity(identity.id)) ??
      (await this.adopt(identity, stranger, actor).catch(async (error: unknown) => {
        // Another tab may just have done the same.
        const adopted = await users.findByIdentity(identity.id);
        if (!adopted) throw error;
        return adopted;
      }));
    const isLinked = user.credentials.identities?.some(({ id }) => id === identity.id);
    return {
      user,
      way: 'provider',
      openedWith: identity.id,
      owed: isLinked ? undefined : JSON.stringify(identity),
    };
  }

  /** Links the provider whose word on the email began this sign-in. */
  complete: Completion = async (user, owed, actor) => {
    const identity = JSON.parse(owed) as Identity;
    const { after } = await this.uses.writer.change(user, actor, (current) => {
      assertMayLinkByEmail(current, identity);
      return { credentials: withIdentity(current.credentials, identity) };
    });
    return after;
  };

  async confirmLinking(agent: Agent, confirmation: Confirmation): Promise<void> {
    await this.uses.confirmer.byEveryFactor(agent, confirmation);
  }

  /** For the session that confirmed it, if that is still live. */
  async link(sessionId: string, name: string, stranger: Stranger, actor: Actor): Promise<void> {
    const { live, accounts, clock } = this.uses;
    const session = await live.readOne(sessionId);
    if (!session || session.expiresAt <= clock.now()) throw new ApiError('INVALID_CHALLENGE');
    const { caller } = session;
    await accounts.changeCredentials(
      await accounts.get(caller.user.id),
      { ...actor, ...caller },
      (credentials) => withIdentity(credentials, identityOf(name, stranger)),
    );
  }

  async unlink(agent: Agent, name: string, confirmation: Confirmation): Promise<void> {
    const { accounts, confirmer, config } = this.uses;
    const user = await confirmer.byEveryFactor(agent, confirmation);
    await accounts.changeCredentials(user, agent, ({ identities = [], ...others }) => {
      const credentials = {
        ...others,
        identities: identities.filter((identity) => identity.name !== name),
      };
      if (credentials.identities.length === identities.length) {
        throw new ApiError('NOT_FOUND', { message: 'That provider is not linked' });
      }
      assertWayIn({ ...user, credentials }, config);
      return credentials;
    });
  }

  /** The account with the email that the provider has verified, or a new one. Nothing is linked yet. */
  private async adopt(identity: Identity, stranger: Stranger, actor: Actor): Promise<User> {
    const { users, selfService } = this.uses;
    const { email } = identity;
    // Before any look-up, so that an address which nobody proved shows nothing of our accounts.
    if (!email || !stranger.isEmailVerified) throw new ApiError(errors.PROVIDER_EMAIL_UNVERIFIED);
    const [owner, twin] = await users.findByLogin('email', [email]);
    if (!owner) {
      const input = { ...namesOf(stranger), email, emailVerified: true };
      return selfService
        .register(input, actor, { identities: [identity] })
        .catch((error: unknown) => {
          // The application asks for fields that only the registration form can supply.
          throw propertyOf(error, 'code') === 'INCOMPLETE_VALUES'
            ? new ApiError(errors.LINK_REQUIRED)
            : error;
        });
    }
    if (twin) throw new ApiError(errors.LINK_REQUIRED);
    assertMayLinkByEmail(owner, identity);
    return owner;
  }
}
