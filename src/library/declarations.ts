import { permissionCode, roleName } from '../dto/fields';
import { SetupError } from '../errors';
import { SETTING_NAMES } from '../features';
import { ADMIN, BUILT_IN_PERMISSIONS } from '../models/built-ins';
import type { Declarations } from '../services/access/policy-cache';

const OPTIONS =
  'settings envFile permissions roles pages routes fields editable hooks logger sendMail waitUntil';
const HOOKS = 'beforeRegister afterRegister beforeSignIn afterSignIn afterDelete';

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

/** A typo in the options of `createAuth` stops the start, instead of silently denying someone. */
export function checkDeclarations({ permissions = {}, roles = {} }: Declarations): Declarations {
  for (const code of Object.keys(permissions)) {
    if (permissionCode.safeParse(code).data !== code) {
      throw new SetupError(`The permission "${code}" must be in capitals, like VIEW_PATIENTS`);
    }
  }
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
