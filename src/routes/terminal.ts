import { z } from 'zod';
import type { TerminalController } from '../controllers/terminal';
import * as input from '../dto/input';
import * as output from '../dto/output';
import { DISCREET_LOGIN_ERRORS, post, type Route } from './route';

const told = z.object({ message: z.string() });

export function terminalRoutes(controller: TerminalController): Route[] {
  return [
    post('/auth/login', {
      summary: 'Log in by username and PIN: sets accessToken and refreshToken',
      input: input.pinLogin,
      reply: told.extend(output.terminalUser.shape),
      errors: DISCREET_LOGIN_ERRORS,
      handle: controller.login,
    }),
    post('/auth/refresh', {
      summary: 'Renew the access token',
      input: input.refreshTokenInBody,
      reply: told.extend({ accessToken: z.string().optional() }),
      errors: ['UNAUTHORIZED'],
      handle: controller.refresh,
    }),
    post('/auth/logout', {
      summary: 'End the session that either token names',
      input: input.refreshTokenInBody,
      reply: told,
      errors: ['UNAUTHORIZED'],
      handle: controller.logout,
    }),
  ];
}
