import type { Call } from '../../controllers/call';
import { sendMessage, sendPayload } from '../../controllers/reply';
import type { Enter } from '../../controllers/session-cookies';
import type { Confirmation } from '../../dto/input';
import { toNamedCredential } from '../../dto/output';
import type { Accounts } from '../../services/accounts/accounts';
import type { NewPasskey, PasskeyAssertion } from './dto';
import type { PasskeyCheck } from './passkey-check';
import type { Passkeys } from './passkeys';

interface Uses {
  passkeys: Passkeys;
  passkeyCheck: PasskeyCheck;
  accounts: Accounts;
  enter: Enter;
}

export class PasskeysController {
  constructor(private readonly uses: Uses) {}

  loginOptions = ({ res }: Call): void => {
    sendPayload(res, this.uses.passkeyCheck.requestOptions());
  };

  login = async (call: Call<{ credential: PasskeyAssertion }>): Promise<void> => {
    await this.uses.enter(
      call,
      await this.uses.passkeyCheck.check(call.input.credential, call.client),
    );
  };

  list = async ({ res, caller }: Call): Promise<void> => {
    const { passkeys = [] } = (await this.uses.accounts.get(caller.user.id)).credentials;
    sendPayload(res, passkeys.map(toNamedCredential));
  };

  addOptions = async ({ res, input, agent }: Call<Confirmation>): Promise<void> => {
    sendPayload(res, await this.uses.passkeys.startAdding(agent, input));
  };

  add = async ({ res, input, agent }: Call<NewPasskey>): Promise<void> => {
    sendPayload(res, toNamedCredential(await this.uses.passkeys.add(agent, input)));
  };

  rename = async ({ res, param, input, agent }: Call<{ name: string }>): Promise<void> => {
    await this.uses.passkeys.rename(agent, param, input.name);
    sendMessage(res, 'Passkey renamed');
  };

  remove = async ({ res, param, input, agent }: Call<Confirmation>): Promise<void> => {
    await this.uses.passkeys.remove(agent, param, input);
    sendMessage(res, 'Passkey removed');
  };
}
