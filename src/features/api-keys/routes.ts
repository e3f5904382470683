import { z } from 'zod';
import { message, payload } from '../../dto/envelopes';
import { apiKey } from '../../dto/output';
import { CREDENTIALS_TAG, del, get, OWN_CHANGE_ERRORS, post, type Route } from '../../routes/route';
import type { KeysController } from './controller';
import { newKey } from './dto';

export function apiKeyRoutes(controller: KeysController): Route[] {
  const own = { needs: 'session', tag: CREDENTIALS_TAG, errors: OWN_CHANGE_ERRORS } as const;
  return [
    get('/api/users/me/keys', {
      ...own,
      summary: 'List my API keys',
      errors: ['USER_NOT_FOUND'],
      reply: payload(z.array(apiKey)),
      handle: controller.list,
    }),
    post('/api/users/me/keys', {
      ...own,
      summary: 'Make an API key, which is shown only now',
      input: newKey,
      reply: payload(z.object({ _id: z.string(), key: z.string() })),
      handle: controller.create,
    }),
    del('/api/users/me/keys/:id', {
      ...own,
      summary: 'End an API key',
      reply: message,
      handle: controller.delete,
    }),
  ];
}
