import { z } from 'zod';
import { sendMessage, sendPayload } from '../../controllers/reply';
import { message, payload } from '../../dto/envelopes';
import * as field from '../../dto/fields';
import { confirmation } from '../../dto/input';
import {
  CONFIRMATION_ERRORS,
  CREDENTIALS_TAG,
  del,
  get,
  post,
  type Route,
} from '../../routes/route';
import type { ProvidersController } from './controller';
import type { Identities } from './identities';
import { authorizationResponse } from './provider-flow';

export const PROVIDERS_PATH = '/api/sessions/providers';

const nextPage = z.object({ next: field.line(1000).optional() });

export function providerRoutes(
  controller: ProvidersController,
  identities: Identities,
  list: { name: string; label: string }[],
): Route[] {
  // The provider's site sends the browser here, so `state` stands in for the check of the origin.
  const callback = { input: authorizationResponse, isNavigation: true, changesState: false };
  return [
    get(PROVIDERS_PATH, {
      summary: 'List the providers',
      reply: payload(z.array(z.object({ name: z.string(), label: z.string() }))),
      handle({ res }) {
        sendPayload(res, list);
      },
    }),
    get(`${PROVIDERS_PATH}/:name`, {
      summary: 'Go to a provider to sign in',
      input: nextPage,
      from: 'filters',
      isNavigation: true,
      handle: controller.start,
    }),
    get(`${PROVIDERS_PATH}/:name/callback`, {
      ...callback,
      summary: 'Where the provider sends the browser back',
      from: 'query',
      handle: controller.callback,
    }),
    post(`${PROVIDERS_PATH}/:name/callback`, {
      ...callback,
      summary: 'The same, for a provider that posts a form',
      handle: controller.postedCallback,
    }),
    post('/api/users/me/providers/:name', {
      summary: 'Start to link a provider: send the browser to the url',
      needs: 'session',
      tag: CREDENTIALS_TAG,
      input: confirmation.extend(nextPage.shape),
      reply: payload(z.object({ url: z.string() })),
      errors: [...CONFIRMATION_ERRORS, 'PROVIDER_UNAVAILABLE'],
      handle: controller.startLinking,
    }),
    del('/api/users/me/providers/:name', {
      summary: 'Unlink a provider',
      needs: 'session',
      tag: CREDENTIALS_TAG,
      input: confirmation,
      reply: message,
      errors: [...CONFIRMATION_ERRORS, 'LAST_WAY_IN'],
      async handle({ res, param, input, caller }) {
        await identities.unlink(caller, param, input);
        sendMessage(res, 'Provider unlinked');
      },
    }),
  ];
}
