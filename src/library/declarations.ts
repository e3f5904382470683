import { permissionCode, roleName } from '../dto/fields';
import { SetupError } from '../errors';
import { ADMIN, BUILT_IN_PERMISSIONS } from '../models/built-ins';
import type { Declarations } from '../services/access/policy-keeper';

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
