import type { Config } from '../../config/config';
import type { Confirmation } from '../../dto/input';
import { ApiError } from '../../errors';
import type { Clock } from '../../lib/clock';
import { createIdMaker } from '../../lib/ids';
import type { Passkey } from '../../models/credentials';
import type { User } from '../../models/records';
import type { Accounts } from '../../services/accounts/accounts';
import { assertWayIn } from '../../services/accounts/ways-in';
import { assertMayChangeCredentials } from '../../services/sessions/limits';
import type { Agent, Sessions } from '../../services/sessions/sessions';
import type { Confirmer } from '../../services/sign-in/confirmer';
import type { NewPasskey } from './dto';
import type { PasskeyCheck } from './passkey-check';

const MAX_PASSKEYS = 20;

/** Binds the challenge to the session that gave the password, for as long as that password holds. */
const addingBy = ({ sessionId }: Agent, { securityStamp }: User): string =>
  `passkey for ${sessionId} ${securityStamp}`;

function assertAmong(passkeys: Passkey[], id: string): void {
  if (!passkeys.some((passkey) => passkey.id === id)) {
    throw new ApiError('NOT_FOUND', { message: 'Passkey not found' });
  }
}

interface Uses {
  accounts: Accounts;
  confirmer: Confirmer;
  passkeyCheck: PasskeyCheck;
  sessions: Sessions;
  clock: Clock;
  config: Config;
}

/** Adds, names and removes a person's own passkeys. */
export class Passkeys {
  private readonly newId: () => string;

  constructor(private readonly uses: Uses) {
    this.newId = createIdMaker(uses.clock);
  }

  async startAdding(agent: Agent, confirmation: Confirmation): Promise<object> {
    const user = await this.uses.confirmer.byEveryFactor(agent, confirmation);
    return this.uses.passkeyCheck.creationOptions(user, addingBy(agent, user));
  }

  async add(agent: Agent, { name, credential }: NewPasskey): Promise<Passkey> {
    const { accounts, passkeyCheck, sessions, clock } = this.uses;
    assertMayChangeCredentials(agent);
    const user = await accounts.get(agent.user.id);
    const key = await passkeyCheck.checkNew(credential, addingBy(agent, user));
    const passkey = {
      ...key,
      id: this.newId(),
      name: name?.length ? name : 'Passkey',
      createdAt: clock.now(),
      lastUsedAt: null,
    };
    await sessions.markTwoFactor(agent.sessionId, passkey.id);
    await accounts.changeCredentials(user, agent, ({ passkeys = [] }) => {
      if (
        passkeys.length >= MAX_PASSKEYS ||
        passkeys.some(({ credentialId }) => credentialId === key.credentialId)
      ) {
        throw new ApiError('CONFLICT', {
          message: `This passkey is already there, or there are ${MAX_PASSKEYS}`,
        });
      }
      return { passkeys: [...passkeys, passkey] };
    });
    return passkey;
  }

  async rename(agent: Agent, id: string, name: string): Promise<void> {
    assertMayChangeCredentials(agent);
    await this.uses.accounts.changeCredentials(
      await this.uses.accounts.get(agent.user.id),
      agent,
      ({ passkeys = [] }) => {
        assertAmong(passkeys, id);
        return {
          passkeys: passkeys.map((passkey) => (passkey.id === id ? { ...passkey, name } : passkey)),
        };
      },
    );
  }

  async remove(agent: Agent, id: string, confirmation: Confirmation): Promise<void> {
    const user = await this.uses.confirmer.byEveryFactor(agent, confirmation);
    await this.uses.accounts.changeCredentials(user, agent, ({ passkeys = [], ...others }) => {
      assertAmong(passkeys, id);
      const credentials = { ...others, passkeys: passkeys.filter((passkey) => passkey.id !== id) };
      assertWayIn({ ...user, credentials }, this.uses.config);
      return credentials;
    });
  }
}
