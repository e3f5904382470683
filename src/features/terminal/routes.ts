import { z } from 'zod';
import { message } from '../../dto/envelopes';
import { refreshTokenInBody } from '../../dto/input';
import {
  DISCREET_LOGIN_ERRORS,
  OWN_CHANGE_ERRORS,
  post,
  put,
  type Route,
  type Tag,
} from '../../routes/route';
import type { TerminalController } from './controller';
import { pinChange, pinLogin, terminalUser } from './dto';

const tag: Tag = ['Terminals', 'Sign-in by PIN on a shared terminal'];
const told = z.object({ message: z.string() });

export function terminalRoutes(controller: TerminalController): Route[] {
  return [
    post('/auth/login', {
      tag,
      summary: 'Log in by username and PIN: sets accessToken and refreshToken',
      input: pinLogin,
      reply: told.extend(terminalUser.shape),
      errors: DISCREET_LOGIN_ERRORS,
      handle: controller.login,
      resumes: { terminal: controller.finishLogin },
    }),
    post('/auth/refresh', {
      tag,
      summary: 'Renew the access token',
      usesSession: true,
      input: refreshTokenInBody,
      reply: told.extend({ accessToken: z.string().optional() }),
      errors: ['UNAUTHORIZED'],
      handle: controller.refresh,
    }),
    post('/auth/logout', {
      tag,
      summary: 'End the session that either token names',
      usesSession: true,
      input: refreshTokenInBody,
      reply: told,
      errors: ['UNAUTHORIZED'],
      handle: controller.logout,
    }),
  ];
}

/** Served also where PIN sessions are off, so that a PIN can still be removed. */
export const pinRoute = (controller: TerminalController): Route =>
  put('/api/users/me/pin', {
    needs: 'session',
    reply: message,
    summary: 'Set my PIN, or remove it with null',
    input: pinChange,
    errors: OWN_CHANGE_ERRORS,
    handle: controller.change,
  });
