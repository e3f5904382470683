import type { Call, FinishLogin } from '../../controllers/call';
import { sendMessage, sendPayload } from '../../controllers/reply';
import type { Confirmation } from '../../dto/input';
import { toNamedCredential } from '../../dto/output';
import type { Accounts } from '../../services/accounts/accounts';
import type { NewPasskey, PasskeyAssertion } from './dto';
import type { PasskeyCheck } from './passkey-check';
import type { Passkeys } from './passkeys';

interface Dependencies {
  passkeys: Passkeys;
  passkeyCheck: PasskeyCheck;
  accounts: Accounts;
  finishLogin: FinishLogin;
}

export class PasskeysController {
  constructor(private readonly deps: Dependencies) {}

  loginOptions = ({ res }: Call): void => {
    sendPayload(res, this.deps.passkeyCheck.requestOptions());
  };

  login = async (call: Call<{ credential: PasskeyAssertion }>): Promise<void> => {
    await this.deps.finishLogin(
      call,
      await this.deps.passkeyCheck.check(call.input.credential, call.client),
    );
  };

  list = async ({ res, caller }: Call): Promise<void> => {
    const { passkeys = [] } = (await this.deps.accounts.get(caller.user.id)).credentials;
    sendPayload(res, passkeys.map(toNamedCredential));
  };

  addOptions = async ({ res, input, caller }: Call<Confirmation>): Promise<void> => {
    sendPayload(res, await this.deps.passkeys.startAdding(caller, input));
  };

  add = async ({ res, input, caller }: Call<NewPasskey>): Promise<void> => {
    sendPayload(res, toNamedCredential(await this.deps.passkeys.add(caller, input)));
  };

  rename = async ({ res, param, input, caller }: Call<{ name: string }>): Promise<void> => {
    await this.deps.passkeys.rename(caller, param, input.name);
    sendMessage(res, 'Passkey renamed');
  };

  remove = async ({ res, param, input, caller }: Call<Confirmation>): Promise<void> => {
    await this.deps.passkeys.remove(caller, param, input);
    sendMessage(res, 'Passkey removed');
  };
}
