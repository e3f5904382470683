import { z } from 'zod';
import { message, payload } from '../../dto/envelopes';
import { confirmation } from '../../dto/input';
import { namedCredential } from '../../dto/output';
import {
  CONFIRMATION_ERRORS,
  CREDENTIALS_TAG,
  del,
  get,
  post,
  put,
  SIGN_IN_ERRORS,
  type Route,
} from '../../routes/route';
import type { PasskeysController } from './controller';
import { ceremonyOptions, newPasskey, passkeyLogin, passkeyName } from './dto';

export function passkeyRoutes(controller: PasskeysController): Route[] {
  const own = {
    needs: 'session',
    tag: CREDENTIALS_TAG,
    allowsEnrolling: true,
    errors: CONFIRMATION_ERRORS,
  } as const;
  const confirmed = { ...own, input: confirmation };
  return [
    post('/api/sessions/passkey/options', {
      summary: 'What navigator.credentials.get needs',
      reply: payload(ceremonyOptions),
      handle: controller.loginOptions,
    }),
    post('/api/sessions/passkey', {
      summary: 'Log in with a passkey',
      input: passkeyLogin,
      reply: message,
      errors: [...SIGN_IN_ERRORS, 'INVALID_PASSKEY'],
      handle: controller.login,
    }),
    get('/api/users/me/passkeys', {
      ...own,
      summary: 'List my passkeys',
      errors: ['USER_NOT_FOUND'],
      reply: payload(z.array(namedCredential)),
      handle: controller.list,
    }),
    post('/api/users/me/passkeys/options', {
      ...confirmed,
      summary: 'What navigator.credentials.create needs',
      reply: payload(ceremonyOptions),
      handle: controller.addOptions,
    }),
    post('/api/users/me/passkeys', {
      ...own,
      summary: 'Add the passkey that it made',
      input: newPasskey,
      errors: [...own.errors, 'INVALID_PASSKEY'],
      reply: payload(namedCredential),
      handle: controller.add,
    }),
    put('/api/users/me/passkeys/:id', {
      ...own,
      summary: 'Rename a passkey',
      input: passkeyName,
      reply: message,
      handle: controller.rename,
    }),
    del('/api/users/me/passkeys/:id', {
      ...confirmed,
      summary: 'Remove a passkey',
      errors: [...own.errors, 'LAST_WAY_IN'],
      reply: message,
      handle: controller.remove,
    }),
  ];
}
