import { z } from 'zod';
import * as field from '../../dto/fields';
import { confirmation } from '../../dto/input';
import { iso, userDto } from '../../dto/output';
import { toUserDto } from '../../dto/user-dto';
import { visible } from '../../lib/text';
import type { Profile } from '../../models/records';

const MAX_REASON = 500;

export const newImpersonation = confirmation.extend({
  // It is often pasted from a ticket, with its line breaks.
  reason: z
    .string()
    .overwrite((text) => (visible(text) ? text.replace(/\s+/g, ' ') : ''))
    .min(1)
    .pipe(field.line(MAX_REASON))
    .meta({ description: 'For the audit log', examples: ['Ticket 1234'], maxLength: MAX_REASON }),
});
export type NewImpersonation = z.infer<typeof newImpersonation>;

export const shownImpersonation = z.object({ actor: userDto, expiresAt: z.iso.datetime() });

export const toShownImpersonation = (
  actor: Profile,
  expiresAt: number,
): z.infer<typeof shownImpersonation> => ({
  actor: toUserDto(actor),
  expiresAt: iso(expiresAt),
});
