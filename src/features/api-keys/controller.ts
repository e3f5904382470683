import type { Call } from '../../controllers/call';
import { sendMessage, sendPayload } from '../../controllers/reply';
import type { Accounts } from '../../services/accounts/accounts';
import type { ApiKeys } from './api-keys';
import type { NewKey } from './dto';
import { toApiKey } from './dto';

interface Uses {
  apiKeys: ApiKeys;
  accounts: Accounts;
}

export class KeysController {
  constructor(private readonly uses: Uses) {}

  list = async ({ res, caller }: Call): Promise<void> => {
    const { keys = [] } = (await this.uses.accounts.get(caller.user.id)).credentials;
    sendPayload(res, keys.map(toApiKey));
  };

  create = async ({ res, input, agent }: Call<NewKey>): Promise<void> => {
    sendPayload(res, await this.uses.apiKeys.create(agent, input));
  };

  delete = async ({ res, param, agent }: Call): Promise<void> => {
    await this.uses.apiKeys.delete(agent, param);
    sendMessage(res, 'Key deleted');
  };
}
