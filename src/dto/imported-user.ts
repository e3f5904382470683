import { z } from 'zod';
import * as field from './fields';
import { newUser } from './input';

/** Looser than a registration, because these people have an account already. */
export const importedUser = newUser.omit({ password: true }).extend({
  _id: z.string().toLowerCase().pipe(field.id).optional(),
  first_name: field.line(field.LIMITS.name).optional(),
  last_name: field.line(field.LIMITS.name).optional(),
  theme: field.name.optional(),
  /** Counts only for a verified email. */
  emailClaimed: z.boolean(),
  /** A hash, or the digits. */
  pin: field.name.optional(),
  pinFailures: z.coerce.number().int().min(0).optional(),
});
