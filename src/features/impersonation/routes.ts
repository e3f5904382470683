import { z } from 'zod';
import { message, payload } from '../../dto/envelopes';
import * as field from '../../dto/fields';
import { confirmation } from '../../dto/input';
import { userDto } from '../../dto/output';
import { visible } from '../../lib/text';
import {
  CONFIRMATION_ERRORS,
  del,
  get,
  HOOK_ERRORS,
  post,
  type Route,
  type Tag,
} from '../../routes/route';
import type { ImpersonationController } from './controller';

const tag: Tag = ['Impersonation', 'Seeing what a user sees, for support'];

const newImpersonation = confirmation.extend({
  // It is often pasted from a support ticket, with its line breaks.
  reason: z
    .string()
    .overwrite((text) => (visible(text) ? text.replace(/\s+/g, ' ') : ''))
    .min(1)
    .pipe(field.line(field.LIMITS.reason))
    .meta({
      description: 'For the audit log',
      examples: ['Ticket 1234'],
      maxLength: field.LIMITS.reason,
    }),
});

export const impersonationRoutes = (controller: ImpersonationController): Route[] => [
  post('/api/users/:uid/impersonation', {
    tag,
    summary: 'Act as a user for up to an hour; also needs IMPERSONATE_USERS',
    needs: 'MANAGE_USERS',
    input: newImpersonation,
    reply: message,
    errors: [...CONFIRMATION_ERRORS, ...HOOK_ERRORS, 'ACCOUNT_DISABLED', 'EMAIL_NOT_VERIFIED'],
    handle: controller.start,
  }),
  get('/api/sessions/impersonation', {
    tag,
    summary: 'Who is acting as this user and until when, or null',
    needs: 'session',
    allowsEnrolling: true,
    reply: payload(z.object({ actor: userDto, expiresAt: z.iso.datetime() }).nullable()),
    handle: controller.show,
  }),
  del('/api/sessions/impersonation', {
    tag,
    summary: 'End the impersonation, and return to my own session',
    usesSession: true,
    reply: message,
    errors: ['UNAUTHORIZED', 'TOKEN_EXPIRED', 'NOT_IMPERSONATING'],
    handle: controller.end,
  }),
];
