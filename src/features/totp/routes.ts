import { z } from 'zod';
import { message, payload } from '../../dto/envelopes';
import { code } from '../../dto/fields';
import { confirmation } from '../../dto/input';
import {
  CONFIRMATION_ERRORS,
  CREDENTIALS_TAG,
  del,
  post,
  put,
  type Route,
} from '../../routes/route';
import type { TotpController } from './controller';

const recoveryCodes = z.object({ recoveryCodes: z.array(z.string()) });

export function totpRoutes(controller: TotpController): Route[] {
  const own = {
    needs: 'session',
    tag: CREDENTIALS_TAG,
    allowsEnrolling: true,
    errors: CONFIRMATION_ERRORS,
  } as const;
  const confirmed = { ...own, input: confirmation };
  return [
    post('/api/users/me/totp', {
      ...confirmed,
      summary: 'Start to set up an authenticator app',
      reply: payload(z.object({ secret: z.string(), uri: z.string(), qr: z.string() })),
      handle: controller.start,
    }),
    put('/api/users/me/totp', {
      ...own,
      summary: 'Turn it on with a first code, and end my other sessions',
      input: z.object({ code }),
      reply: payload(recoveryCodes),
      handle: controller.finish,
    }),
    del('/api/users/me/totp', {
      ...confirmed,
      summary: 'Turn it off',
      reply: message,
      handle: controller.turnOff,
    }),
    post('/api/users/me/totp/recovery-codes', {
      ...confirmed,
      summary: 'Replace my recovery codes',
      reply: payload(recoveryCodes),
      handle: controller.replaceRecoveryCodes,
    }),
  ];
}
