import { z } from 'zod';
import * as field from '../../dto/fields';
import { passwordConfirmation } from '../../dto/input';

export const newKey = passwordConfirmation.extend({
  name: field.name,
  permissions: z.array(field.permissionCode).max(200, 'must list at most 200').nullish(),
  expiresIn: field.duration.nullish(),
});

export type NewKey = z.infer<typeof newKey>;
