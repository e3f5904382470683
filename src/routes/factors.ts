import { z } from 'zod';
import type { FactorsController } from '../controllers/factors';
import type { SecondFactorController } from '../controllers/second-factor';
import { message, payload } from '../dto/envelopes';
import * as input from '../dto/input';
import * as output from '../dto/output';
import * as passkeys from '../dto/passkeys';
import { CONFIRMATION_ERRORS, del, get, post, put, SIGN_IN_ERRORS, type Route } from './route';

export function secondFactorRoutes(controller: SecondFactorController): Route[] {
  return [
    post('/api/sessions/second-factor', {
      summary: 'Finish a sign-in with a code or a passkey; the reply is that of the first request',
      input: passkeys.challengeAnswer,
      reply: z.looseObject({ message: z.string() }),
      errors: [
        ...SIGN_IN_ERRORS,
        'INVALID_CHALLENGE',
        'INVALID_PASSKEY',
        'CONFLICT',
        'LINK_REQUIRED',
        'IDENTITY_TAKEN',
      ],
      handle: controller.answer,
    }),
    post('/api/sessions/passkey/options', {
      summary: 'What navigator.credentials.get needs',
      reply: payload(passkeys.ceremonyOptions),
      handle: controller.passkeyOptions,
    }),
    post('/api/sessions/passkey', {
      summary: 'Log in with a passkey',
      input: passkeys.passkeyLogin,
      reply: message,
      errors: [...SIGN_IN_ERRORS, 'INVALID_PASSKEY'],
      handle: controller.passkeyLogin,
    }),
  ];
}

export function factorRoutes(controller: FactorsController): Route[] {
  const own = { needs: 'session', allowsEnrolling: true, errors: CONFIRMATION_ERRORS } as const;
  const confirmed = { ...own, input: input.confirmation };
  return [
    post('/api/users/me/totp', {
      ...confirmed,
      summary: 'Start to set up an authenticator app',
      reply: payload(output.totpSetup),
      handle: controller.startTotp,
    }),
    put('/api/users/me/totp', {
      ...own,
      summary: 'Turn it on with a first code, and end my other sessions',
      input: input.firstCode,
      reply: payload(output.recoveryCodes),
      handle: controller.finishTotp,
    }),
    del('/api/users/me/totp', {
      ...confirmed,
      summary: 'Turn it off',
      reply: message,
      handle: controller.turnOffTotp,
    }),
    post('/api/users/me/totp/recovery-codes', {
      ...confirmed,
      summary: 'Replace my recovery codes',
      reply: payload(output.recoveryCodes),
      handle: controller.replaceRecoveryCodes,
    }),
    get('/api/users/me/passkeys', {
      ...own,
      summary: 'List my passkeys',
      errors: ['USER_NOT_FOUND'],
      reply: payload(z.array(output.passkey)),
      handle: controller.listPasskeys,
    }),
    post('/api/users/me/passkeys/options', {
      ...confirmed,
      summary: 'What navigator.credentials.create needs',
      reply: payload(passkeys.ceremonyOptions),
      handle: controller.passkeyOptions,
    }),
    post('/api/users/me/passkeys', {
      ...own,
      summary: 'Add the passkey that it made',
      input: passkeys.newPasskey,
      errors: [...own.errors, 'INVALID_PASSKEY'],
      reply: payload(output.passkey),
      handle: controller.addPasskey,
    }),
    put('/api/users/me/passkeys/:id', {
      ...own,
      summary: 'Rename a passkey',
      input: passkeys.passkeyName,
      reply: message,
      handle: controller.renamePasskey,
    }),
    del('/api/users/me/passkeys/:id', {
      ...confirmed,
      summary: 'Remove a passkey',
      errors: [...own.errors, 'LAST_WAY_IN'],
      reply: message,
      handle: controller.removePasskey,
    }),
  ];
}
