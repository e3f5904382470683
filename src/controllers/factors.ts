import type { Confirmation } from '../dto/input';
import { toPasskey } from '../dto/output';
import type { NewPasskey } from '../dto/passkeys';
import { ApiError } from '../errors';
import type { Accounts } from '../services/accounts/accounts';
import type { Passkeys } from '../services/accounts/passkeys';
import type { TotpEnrolment } from '../services/accounts/totp-enrolment';
import type { Call } from './call';
import { sendMessage, sendPayload } from './reply';

interface Uses {
  totp: TotpEnrolment;
  passkeys: Passkeys;
  accounts: Accounts;
}

/** A person's own authenticator app and passkeys. */
export class FactorsController {
  constructor(private readonly uses: Uses) {}

  startTotp = async ({ res, input, agent }: Call<Confirmation>): Promise<void> => {
    sendPayload(res, await this.uses.totp.start(agent, input));
  };

  finishTotp = async ({ res, input, agent }: Call<{ code?: string }>): Promise<void> => {
    if (!input.code) throw new ApiError('INCOMPLETE_VALUES', { field: 'code' });
    sendPayload(res, { recoveryCodes: await this.uses.totp.finish(agent, input.code) });
  };

  turnOffTotp = async ({ res, input, agent }: Call<Confirmation>): Promise<void> => {
    await this.uses.totp.turnOff(agent, input);
    sendMessage(res, 'Authenticator app turned off');
  };

  replaceRecoveryCodes = async ({ res, input, agent }: Call<Confirmation>): Promise<void> => {
    sendPayload(res, { recoveryCodes: await this.uses.totp.replaceRecoveryCodes(agent, input) });
  };

  listPasskeys = async ({ res, caller }: Call): Promise<void> => {
    const { passkeys = [] } = (await this.uses.accounts.get(caller.user.id)).credentials;
    sendPayload(res, passkeys.map(toPasskey));
  };

  passkeyOptions = async ({ res, input, agent }: Call<Confirmation>): Promise<void> => {
    sendPayload(res, await this.uses.passkeys.startAdding(agent, input));
  };

  addPasskey = async ({ res, input, agent }: Call<NewPasskey>): Promise<void> => {
    sendPayload(res, toPasskey(await this.uses.passkeys.add(agent, input)));
  };

  renamePasskey = async ({ res, param, input, agent }: Call<{ name: string }>): Promise<void> => {
    await this.uses.passkeys.rename(agent, param, input.name);
    sendMessage(res, 'Passkey renamed');
  };

  removePasskey = async ({ res, param, input, agent }: Call<Confirmation>): Promise<void> => {
    await this.uses.passkeys.remove(agent, param, input);
    sendMessage(res, 'Passkey removed');
  };
}
