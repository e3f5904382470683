import { namedCredential, toNamedCredential } from '../../dto/output';
import type { Feature } from '../../feature';
import { addedAndRemoved } from '../../services/accounts/account-events';
import type { FactorCheck } from '../../services/sign-in/second-factor';
import { PasskeysController } from './controller';
import type { PasskeyAssertion } from './dto';
import { assertion } from './dto';
import { errors } from './errors';
import { look } from './look';
import { PasskeyCheck } from './passkey-check';
import { Passkeys } from './passkeys';
import { passkeyRoutes } from './routes';
import type { PasskeySetting, PasskeySettings } from './settings';
import { readPasskeySettings } from './settings';

export const passkeys: Feature<PasskeySettings, PasskeySetting> = {
  name: 'passkeys',
  look,
  errors,
  auditActions: ['passkey.added', 'passkey.removed', 'passkey.counter_fell'],
  settingNames: { own: ['PASSKEY_DOMAIN', 'PASSKEY_ORIGINS'] },
  readSettings: readPasskeySettings,
  start(parts, { domain, origins }) {
    const { store, signedIn, signingIn, people } = parts;
    const passkeyCheck = new PasskeyCheck({
      ...parts,
      ...signingIn,
      users: store.users,
      domain,
      origins,
    });
    const passkeys = new Passkeys({ ...parts, ...signedIn, ...people, passkeyCheck });
    const factor: FactorCheck<PasskeyAssertion> = {
      field: 'credential',
      input: assertion.optional(),
      errors: [errors.INVALID_PASSKEY],
      check: async (user, answer, client) =>
        (await passkeyCheck.check(answer, client, user)).openedWith,
    };
    return {
      view: { domain },
      factor,
      events: addedAndRemoved('passkey'),
      detail: {
        name: 'passkeys',
        item: namedCredential,
        of: ({ credentials }) => (credentials.passkeys ?? []).map(toNamedCredential),
      },
      http: ({ enter }) => ({
        routes: passkeyRoutes(new PasskeysController({ ...people, passkeys, passkeyCheck, enter })),
      }),
    };
  },
};
