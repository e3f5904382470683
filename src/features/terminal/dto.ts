import { z } from 'zod';
import * as field from '../../dto/fields';
import { passwordConfirmation, pin } from '../../dto/input';
import { plainDigits } from '../../lib/digits';
import { ADMIN } from '../../models/built-ins';
import type { Profile } from '../../models/records';
import type { Policy } from '../../services/access/policy';

// A missing field is a 401, not a 400, so every field is optional.
export const pinLogin = z.object({
  name: field.line(field.LIMITS.name).optional(),
  pin: field.line(field.LIMITS.name).overwrite(plainDigits).optional(),
  code: field.code,
});

export const pinChange = passwordConfirmation.extend({ pin: pin.nullable() });

export type PinLogin = z.infer<typeof pinLogin>;

const text = z.string();

export const terminalUser = z.object({
  user: z.object({
    user_id: text,
    name: text,
    email: text,
    phone: text.nullable(),
    role: text,
    role_id: text,
    isAdmin: z.boolean(),
  }),
  perms: z.array(z.object({ id: text, name: text, description: text, enabled: z.boolean() })),
});

export function toTerminalUser(user: Profile, policy: Policy): z.infer<typeof terminalUser> {
  const { id, email, phone, role } = user;
  const name = user.username ?? '';
  const held = policy.permissionsOf(user);
  return {
    user: { user_id: id, name, email, phone, role, role_id: role, isAdmin: role === ADMIN },
    perms: policy.permissions.map(({ code, description }) => ({
      id: code,
      name: code,
      description,
      enabled: held.includes(code),
    })),
  };
}
