import type { z } from 'zod';
import type { Call } from '../controllers/call';
import { parseInput } from '../dto/parse';
import type { ErrorCode } from '../errors';
import type { BuiltInPermission } from '../models/built-ins';

export type Method = 'get' | 'post' | 'put' | 'delete';

interface Description<Input> {
  summary: string;
  /** What the caller must have. Without it, anyone may call. */
  needs?: 'session' | BuiltInPermission;
  input?: z.ZodType<Input>;
  /**
   * Where the input is read: the body, unless this says otherwise. `filters` is a query in
   * which an empty value counts as not given.
   */
  from?: 'query' | 'filters' | 'query or body';
  /** The body of a 200. Without it, success is a 204. */
  reply?: z.ZodType;
  /** Besides those that follow from `needs` and `input`. */
  errors?: ErrorCode[];
  /** For a GET that must be guarded like a POST. */
  changesState?: boolean;
  /** For the routes that must answer while the store does not. */
  needsNoStore?: boolean;
}

interface Definition<Input> extends Description<Input> {
  handle: (call: Call<Input>) => void | Promise<void>;
}

/** The router serves these, and /openapi.json describes the very same objects. */
export interface Route extends Description<unknown> {
  method: Method;
  path: string;
  parse: (fields: unknown) => unknown;
  handle: (call: Call) => void | Promise<void>;
}

const define =
  (method: Method) =>
  <Input = object>(path: string, { handle, ...description }: Definition<Input>): Route => ({
    changesState: method !== 'get',
    ...description,
    method,
    path,
    parse: (fields) => (description.input ? parseInput(description.input, fields) : {}),
    // The router passes on what `parse` returned, which is an Input.
    handle: (call) => handle(call as Call<Input>),
  });

export const get = define('get');
export const post = define('post');
export const put = define('put');
export const del = define('delete');

export const HOOK_ERRORS: ErrorCode[] = ['REFUSED', 'INTERNAL_ERROR'];
export const PASSWORD_CHECK_ERRORS: ErrorCode[] = [
  'INCORRECT_PASSWORD',
  'TOO_MANY_REQUESTS',
  'OVERLOADED',
];
export const NEW_PASSWORD_ERRORS: ErrorCode[] = [
  'PASSWORD_TOO_SHORT',
  'PASSWORD_TOO_COMMON',
  'OVERLOADED',
];
export const DISCREET_LOGIN_ERRORS: ErrorCode[] = [
  'INVALID_CREDENTIALS',
  ...HOOK_ERRORS,
  'TOO_MANY_REQUESTS',
  'OVERLOADED',
];
export const LOGIN_ERRORS: ErrorCode[] = [
  ...PASSWORD_CHECK_ERRORS,
  ...HOOK_ERRORS,
  'UNKNOWN_USER',
  'INVALID_CREDENTIALS',
  'ACCOUNT_DISABLED',
  'EMAIL_NOT_VERIFIED',
];
