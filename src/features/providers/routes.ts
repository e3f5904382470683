import { z } from 'zod';
import { message, payload } from '../../dto/envelopes';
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
import { nextPage, providerLink, providerReturn } from './dto';

export const PROVIDERS_PATH = '/api/sessions/providers';

export function providerRoutes(controller: ProvidersController): Route[] {
  // The provider's site sends the browser here, so `state` stands in for the check of the origin.
  const back = { input: providerReturn, isNavigation: true, changesState: false };
  return [
    get(PROVIDERS_PATH, {
      summary: 'List the providers',
      reply: payload(z.array(z.object({ name: z.string(), label: z.string() }))),
      handle: controller.list,
    }),
    get(`${PROVIDERS_PATH}/:name`, {
      summary: 'Go to a provider to sign in',
      input: nextPage,
      from: 'filters',
      isNavigation: true,
      handle: controller.start,
    }),
    get(`${PROVIDERS_PATH}/:name/callback`, {
      ...back,
      summary: 'Where the provider sends the browser back',
      from: 'query',
      handle: controller.callback,
    }),
    post(`${PROVIDERS_PATH}/:name/callback`, {
      ...back,
      summary: 'The same, for a provider that posts a form',
      handle: controller.postedCallback,
    }),
    post('/api/users/me/providers/:name', {
      summary: 'Start to link a provider: send the browser to the url',
      needs: 'session',
      tag: CREDENTIALS_TAG,
      input: providerLink,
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
      handle: controller.unlink,
    }),
  ];
}
