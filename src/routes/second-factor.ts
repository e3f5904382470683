import { z } from 'zod';
import type { SecondFactorController } from '../controllers/second-factor';
import { message } from '../dto/envelopes';
import type { AnyError } from '../errors';
import type { FactorCheck } from '../services/sign-in/second-factor';
import { del, post, SIGN_IN_ERRORS, type Route } from './route';

/** `lateErrors` come from the changes that waited for the sign-in to be complete. */
export function secondFactorRoutes(
  controller: SecondFactorController,
  checks: FactorCheck[],
  lateErrors: AnyError[],
): Route[] {
  return [
    post('/api/sessions/second-factor', {
      summary: 'Finish a sign-in with its second factor; the reply is that of the first request',
      input: z.object(Object.fromEntries(checks.map(({ field, input }) => [field, input]))),
      reply: z.looseObject({ message: z.string() }),
      errors: [
        ...SIGN_IN_ERRORS,
        'INVALID_CHALLENGE',
        'CONFLICT',
        ...checks.flatMap(({ errors }) => errors),
        ...lateErrors,
      ],
      handle: controller.answer,
    }),
    del('/api/sessions/second-factor', {
      summary: 'Cancel the sign-in that waits for its second factor',
      reply: message,
      handle: controller.cancel,
    }),
  ];
}
