import { z } from 'zod';
import type { PublicKey } from '../config/signing-keys';
import { send } from '../controllers/reply';
import { get, type Route } from './route';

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
