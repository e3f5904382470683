import type { Feature } from '../../feature';
import { addedAndRemoved } from '../../services/accounts/account-events';
import { ASSETS } from '../../views/paths';
import { discoveryCheck } from './check';
import { ProvidersController } from './controller';
import { errors } from './errors';
import { Identities } from './identities';
import { look } from './look';
import { ProviderFlow } from './provider-flow';
import { providerRoutes, PROVIDERS_PATH } from './routes';
import type { ProviderConfig, ProviderSetting } from './settings';
import { providerSettingNames, readProviders } from './settings';

export const providers: Feature<ProviderConfig[], ProviderSetting> = {
  name: 'providers',
  look,
  errors,
  auditActions: ['provider.added', 'provider.removed'],
  settingNames: providerSettingNames,
  readSettings: readProviders,
  checks: [discoveryCheck],
  start(parts, configs) {
    const events = addedAndRemoved('provider');
    if (configs.length === 0) return { events };
    const { config, logger, store, signedIn, signingIn, people } = parts;
    const flow = new ProviderFlow(configs, signingIn.nonces, logger);
    const identities = new Identities({ ...parts, ...signedIn, ...people, users: store.users });
    const list = configs.map(({ name, label }) => ({ name, label }));
    return {
      view: { list },
      events,
      rules: { providerNames: list.map(({ name }) => name) },
      completion: {
        way: 'provider',
        complete: identities.complete,
        errors: [errors.LINK_REQUIRED, 'IDENTITY_TAKEN'],
      },
      http(web) {
        // Where the host has kept that path for itself, providers return to the pages' copy of it.
        const callbackPath = (web.serves(PROVIDERS_PATH) ? '' : ASSETS) + PROVIDERS_PATH;
        const uses = { ...web, flow, identities, list, callbackPath, config, logger };
        return { routes: providerRoutes(new ProvidersController(uses)) };
      },
    };
  },
};
