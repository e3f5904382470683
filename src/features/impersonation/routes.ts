import { message, payload } from '../../dto/envelopes';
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
import { newImpersonation, shownImpersonation } from './dto';

const tag: Tag = ['Impersonation', 'Seeing what a user sees, for support'];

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
    reply: payload(shownImpersonation.nullable()),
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
