import type { Call } from '../../controllers/call';
import { sendMessage, sendPayload } from '../../controllers/reply';
import { toApiKey } from '../../dto/output';
import type { Accounts } from '../../services/accounts/accounts';
import type { ApiKeys } from './api-keys';
import type { NewKey } from './dto';

interface Dependencies {
  apiKeys: ApiKeys;
  accounts: Accounts;
}

export class KeysController {
  constructor(private readonly deps: Dependencies) {}

  list = async ({ res, caller }: Call): Promise<void> => {
    const { keys = [] } = (await this.deps.accounts.get(caller.user.id)).credentials;
    sendPayload(res, keys.map(toApiKey));
  };

  create = async ({ res, input, caller }: Call<NewKey>): Promise<void> => {
    sendPayload(res, await this.deps.apiKeys.create(caller, input));
  };

  delete = async ({ res, param, caller }: Call): Promise<void> => {
    await this.deps.apiKeys.delete(caller, param);
    sendMessage(res, 'Key deleted');
  };
}
