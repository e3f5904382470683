import { z } from 'zod';
import type { UsersController } from '../controllers/users';
import type { DeclaredFields } from '../dto/declared-fields';
import { message, page, payload } from '../dto/envelopes';
import * as input from '../dto/input';
import * as output from '../dto/output';
import type { ErrorCode } from '../errors';
import {
  del,
  get,
  HOOK_ERRORS,
  NEW_PASSWORD_ERRORS,
  PASSWORD_CHECK_ERRORS,
  post,
  put,
  type Route,
} from './route';

const TAKEN: ErrorCode[] = ['USER_EXISTS', 'USERNAME_TAKEN'];
const OWN_CHANGE: ErrorCode[] = [
  'FORBIDDEN',
  'CONFLICT',
  'USER_NOT_FOUND',
  ...PASSWORD_CHECK_ERRORS,
];

export function userRoutes(controller: UsersController, declared: DeclaredFields): Route[] {
  const account = output.account.extend(declared.shown);
  const own = { needs: 'session', reply: message } as const;
  const managed = { needs: 'MANAGE_USERS', reply: message } as const;
  return [
    get('/api/users/me', {
      summary: 'My profile and permissions',
      needs: 'session',
      reply: payload(account),
      errors: ['USER_NOT_FOUND'],
      handle: controller.showMe,
    }),
    put('/api/users/me', {
      ...own,
      summary: 'Change my profile; a new email needs current_password',
      input: input.profileEdit,
      errors: [...OWN_CHANGE, ...TAKEN],
      handle: controller.updateMe('User updated'),
    }),
    del('/api/users/me', {
      ...own,
      summary: 'Delete my account',
      input: input.confirmation,
      errors: [...OWN_CHANGE, 'LAST_ADMIN'],
      handle: controller.deleteMe,
    }),
    put('/api/users/me/password', {
      ...own,
      summary: 'Change my password and end my other sessions',
      input: input.passwordChange,
      errors: [...OWN_CHANGE, ...NEW_PASSWORD_ERRORS],
      handle: controller.updateMe('Password changed'),
    }),
    put('/api/users/me/pin', {
      ...own,
      summary: 'Set my PIN, or remove it with null',
      input: input.pinChange,
      errors: OWN_CHANGE,
      handle: controller.updateMe('PIN changed'),
    }),
    get('/api/users', {
      summary: 'Search users, newest first',
      needs: 'VIEW_USERS',
      input: input.userSearch,
      from: 'filters',
      reply: page(account),
      handle: controller.search,
    }),
    post('/api/users', {
      ...managed,
      summary: 'Create a user',
      input: declared.addTo(input.newUser, 'whole'),
      reply: payload(z.string()),
      errors: [...TAKEN, ...HOOK_ERRORS, ...NEW_PASSWORD_ERRORS],
      handle: controller.create,
    }),
    get('/api/users/:uid', {
      summary: 'Show a user',
      needs: 'VIEW_USERS',
      reply: payload(account),
      errors: ['USER_NOT_FOUND'],
      handle: controller.show,
    }),
    put('/api/users/:uid', {
      ...managed,
      summary: 'Change a user',
      input: declared.addTo(input.userEdit, 'partial'),
      errors: [...OWN_CHANGE, ...TAKEN, ...NEW_PASSWORD_ERRORS, 'LAST_ADMIN'],
      handle: controller.update,
    }),
    del('/api/users/:uid', {
      ...managed,
      summary: 'Delete a user',
      errors: ['USER_NOT_FOUND', 'LAST_ADMIN', 'CONFLICT'],
      handle: controller.delete,
    }),
    del('/api/users/:uid/sessions', {
      ...managed,
      summary: 'Sign a user out everywhere',
      errors: ['USER_NOT_FOUND'],
      handle: controller.signOut,
    }),
  ];
}
