import type { Feature } from '../../feature';
import { ApiKeys } from './api-keys';
import { apiKeyRoutes } from './routes';
import { ui } from './ui';

export const apiKeys: Feature<undefined, never> = {
  name: 'api-keys',
  start: (services) => ({
    ui,
    view: {},
    routes: () => apiKeyRoutes(new ApiKeys(services), services),
  }),
};
