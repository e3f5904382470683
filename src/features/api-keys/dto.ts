import { z } from 'zod';
import * as field from '../../dto/fields';
import { passwordConfirmation } from '../../dto/input';
import { iso, namedCredential, toNamedCredential } from '../../dto/output';
import type { ApiKey } from '../../models/credentials';

export const newKey = passwordConfirmation.extend({
  name: field.name,
  permissions: z.array(field.permissionCode).max(200, 'must list at most 200').nullish(),
  expiresIn: field.duration.nullish(),
});

export type NewKey = z.infer<typeof newKey>;

export const apiKey = namedCredential.extend({
  permissions: z.array(z.string()).nullable(),
  expiresAt: z.iso.datetime().nullable(),
});

export function toApiKey(key: ApiKey): z.infer<typeof apiKey> {
  const { permissions, expiresAt } = key;
  return {
    ...toNamedCredential(key),
    permissions,
    expiresAt: expiresAt === null ? null : iso(expiresAt),
  };
}
