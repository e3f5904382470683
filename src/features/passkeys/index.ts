import type { Feature } from '../../feature';
import type { FactorCheck } from '../../services/sign-in/second-factor';
import { SignedNonces } from '../../services/sign-in/signed-nonces';
import { assertion, PasskeyCheck, type PasskeyAssertion } from './passkey-check';
import { Passkeys } from './passkeys';
import { passkeyRoutes } from './routes';
import { readPasskeySettings, type PasskeySetting, type PasskeySettings } from './settings';
import { ui } from './ui';

export const passkeys: Feature<PasskeySettings, PasskeySetting> = {
  name: 'passkeys',
  settingNames: { own: ['PASSKEY_DOMAIN', 'PASSKEY_ORIGINS'] },
  readSettings: readPasskeySettings,
  start(services, settings) {
    const nonces = new SignedNonces(services.secrets, services.throttle, services.clock);
    const passkeyCheck = new PasskeyCheck({ ...services, ...settings, nonces });
    const passkeys = new Passkeys({ ...services, passkeyCheck });
    const factor: FactorCheck<PasskeyAssertion> = {
      field: 'credential',
      input: assertion.optional(),
      check: async (user, answer, client) =>
        (await passkeyCheck.check(answer, client, user)).openedWith,
    };
    return {
      ui,
      view: { domain: settings.domain },
      factor,
      routes: ({ finishLogin }) =>
        passkeyRoutes({ ...services, passkeys, passkeyCheck, finishLogin }),
    };
  },
};
