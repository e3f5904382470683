import type { OrgOptions } from '../container';
import { DeclaredFields, declareFields } from '../dto/declared-fields';
import { permissionCode, roleName } from '../dto/fields';
import { SetupError } from '../errors';
import { SETTING_NAMES } from '../features';
import { foldCase } from '../lib/text';
import { ADMIN, BUILT_IN_PERMISSIONS } from '../models/built-ins';
import type { Declarations } from '../services/access/policy-cache';
import type { FieldSchemas } from './types';

const OPTIONS =
  'settings envFile permissions roles pages routes fields serverFields editable orgRoles orgFields hooks logger sendMail waitUntil';
const HOOKS =
  'beforeRegister afterRegister beforeSignIn afterSignIn afterSignOut beforeDelete afterDelete beforeInvite beforeJoin afterOrgDelete onExport';

/** Warnings for the names that would otherwise be ignored in silence. */
export function unknownOptions(options: { hooks?: object }): string[] {
  const among = (given: object, names: string, what: string): string[] =>
    Object.keys(given)
      .filter((name) => !names.split(' ').includes(name))
      .map(
        (name) =>
          `There is no ${what} ${name}, so it is ignored${SETTING_NAMES.isKnown(name) ? '; put it under settings' : ''}`,
      );
  return [...among(options, OPTIONS, 'option'), ...among(options.hooks ?? {}, HOOKS, 'hook')];
}

export function checkRoutes(routes: unknown): string[] | undefined {
  if (routes === undefined) return undefined;
  if (
    Array.isArray(routes) &&
    routes.every((prefix): prefix is string => typeof prefix === 'string' && prefix.startsWith('/'))
  ) {
    return routes;
  }
  throw new SetupError("The routes option must list prefixes, as in ['/api/sessions']");
}

function assertPermissionCode(code: unknown): void {
  if (typeof code === 'string' && permissionCode.safeParse(code).data === code) return;
  throw new SetupError(`The permission "${String(code)}" must be in capitals, like VIEW_PATIENTS`);
}

/** A typo in the options of `createAuth` stops the start, instead of silently denying someone. */
export function checkDeclarations({ permissions = {}, roles = {} }: Declarations): Declarations {
  Object.keys(permissions).forEach(assertPermissionCode);
  for (const [name, codes] of Object.entries(roles)) {
    if (roleName.safeParse(name).data !== name || name === ADMIN || !Array.isArray(codes)) {
      throw new SetupError(
        `The role "${name}" must be one word other than admin, with a list of permissions`,
      );
    }
    const unknown = codes.find(
      (code) => !Object.hasOwn({ ...permissions, ...BUILT_IN_PERMISSIONS }, code),
    );
    if (unknown) {
      throw new SetupError(`The role "${name}" names ${unknown}; add it to the permissions option`);
    }
  }
  return { permissions, roles };
}

const ORG_NAMES = ['id', 'name', 'role', 'ownerId', 'createdAt', 'memberCount'];

export async function checkOrgOptions(
  roles: OrgOptions['roles'] = {},
  schemas: FieldSchemas = {},
): Promise<OrgOptions> {
  const names = new Set(['owner', 'admin', 'member', ...Object.keys(roles)]);
  if (new Set([...names].map(foldCase)).size < names.size) {
    throw new SetupError('Two roles of the orgRoles option differ only in case');
  }
  for (const [name, codes] of Object.entries<unknown>(roles)) {
    if (
      roleName.safeParse(name).data !== name ||
      name in Object.prototype ||
      !Array.isArray(codes)
    ) {
      throw new SetupError(
        `The role "${name}" of orgRoles must be one word, with a list of permissions`,
      );
    }
    for (const code of codes) assertPermissionCode(code);
  }
  return {
    roles,
    fields: new DeclaredFields(
      await declareFields(schemas, true, (name) => ORG_NAMES.includes(name)),
    ),
  };
}

/** Each name as its own value, so that a misspelt one does not compile. */
export const namesOf = (...declared: (object | undefined)[]): Record<string, string> =>
  Object.freeze(
    Object.fromEntries(
      declared.flatMap((each) => Object.keys(each ?? {})).map((name) => [name, name]),
    ),
  );
