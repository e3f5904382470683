import type { Feature } from '../../feature';
import { ApiKeys } from './api-keys';
import { KeysController } from './controller';
import { apiKeyRoutes } from './routes';
import { ui } from './ui';

export const apiKeys: Feature<undefined, never> = {
  name: 'api-keys',
  start(services) {
    const controller = new KeysController({ ...services, apiKeys: new ApiKeys(services) });
    return { ui, view: {}, routes: () => apiKeyRoutes(controller) };
  },
};
