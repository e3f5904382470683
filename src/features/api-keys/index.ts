import type { Feature } from '../../feature';
import { addedAndRemoved } from '../../services/accounts/account-events';
import { ApiKeys } from './api-keys';
import { KeysController } from './controller';
import { apiKey, toApiKey } from './dto';
import { keyTokens } from './key-tokens';
import { look } from './look';
import { apiKeyRoutes } from './routes';

const keyEvents = addedAndRemoved('key');

export const apiKeys: Feature<undefined, never> = {
  name: 'api-keys',
  look,
  auditActions: ['key.added', 'key.removed'],
  start({ store, policy, clock, people: { accounts, confirmer } }) {
    const apiKeys = new ApiKeys({ accounts, confirmer, policy, clock });
    return {
      view: {},
      tokenKind: keyTokens(store.users),
      events: (before, after) =>
        keyEvents(before, after).map((event) => ({
          ...event,
          isQuiet: event.action === 'key.removed',
        })),
      detail: {
        name: 'keys',
        item: apiKey,
        of: ({ credentials: { keys = [] } }) => keys.map(toApiKey),
      },
      http: () => ({ routes: apiKeyRoutes(new KeysController({ apiKeys, accounts })) }),
    };
  },
};
