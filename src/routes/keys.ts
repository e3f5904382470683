import { z } from 'zod';
import type { PublicKey } from '../config/signing-keys';
import type { KeysController } from '../controllers/keys';
import { send } from '../controllers/reply';
import { message, payload } from '../dto/envelopes';
import * as input from '../dto/input';
import * as output from '../dto/output';
import { del, get, OWN_CHANGE_ERRORS, post, type Route } from './route';

export function apiKeyRoutes(controller: KeysController): Route[] {
  const own = { needs: 'session', errors: OWN_CHANGE_ERRORS } as const;
  return [
    get('/api/users/me/keys', {
      ...own,
      summary: 'List my API keys',
      errors: ['USER_NOT_FOUND'],
      reply: payload(z.array(output.apiKey)),
      handle: controller.list,
    }),
    post('/api/users/me/keys', {
      ...own,
      summary: 'Make an API key, which is shown only now',
      input: input.newKey,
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

export function publicKeyRoutes(published: PublicKey[]): Route[] {
  if (published.length === 0) return [];
  return [
    get('/.well-known/jwks.json', {
      summary: 'The public keys that verify access tokens',
      needsNoStore: true,
      reply: z.object({ keys: z.array(z.looseObject({ kid: z.string() })) }),
      handle({ res }) {
        res.setHeader('Cache-Control', 'public, max-age=300');
        send(res, { keys: published.map(({ jwk }) => jwk) });
      },
    }),
  ];
}
