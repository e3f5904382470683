import type { Check } from '../../feature';
import { ok, warning } from '../../lib/findings';
import { ADMIN } from '../../models/built-ins';

export const rolesCheck = (declared: string[]): Check => ({
  subject: 'Roles',
  async run({ config, store }) {
    if (!store) return [];
    const stored = (await store.roles.list()).map(({ name }) => name);
    const known = ['*', ...stored, ...declared];
    const lists = { SECOND_FACTOR_ROLES: config.factorRoles, LOGIN_ROLES: config.loginRoles };
    const warnings = Object.entries(lists).flatMap(([setting, roles]) =>
      roles
        .filter((role) => !known.includes(role))
        .map(
          (role) =>
            `${setting} lists ${role}, which is not a defined role. Correct it, or define the role`,
        ),
    );
    if ((await store.users.count({ role: ADMIN, isActive: true }, 1)) === 0) {
      warnings.push('There is no active admin. Make one with: galleta users create --role admin');
    }
    return warnings.length > 0 ? warnings.map(warning) : [ok('There is an active admin')];
  },
});
