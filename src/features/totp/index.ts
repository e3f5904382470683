import { code } from '../../dto/fields';
import type { Feature } from '../../feature';
import type { FactorCheck } from '../../services/sign-in/second-factor';
import { CodeCheck } from './code-check';
import { TotpController } from './controller';
import { TotpEnrolment } from './enrolment';
import { totpEvents } from './events';
import { keyCheck } from './key-check';
import { look } from './look';
import { reencrypt } from './reencrypt';
import { totpRoutes } from './routes';

export const totp: Feature<{ drift: number }, 'TOTP_DRIFT'> = {
  name: 'totp',
  look,
  auditActions: ['totp.enabled', 'totp.disabled', 'recovery_codes.replaced', 'recovery_code.used'],
  settingNames: { own: ['TOTP_DRIFT'], protective: ['TOTP_DRIFT'] },
  readSettings: (read) => ({ drift: read.integer('TOTP_DRIFT', 1, 0, 1) }),
  checks: [keyCheck],
  addCommands(program, withParts) {
    program.commands
      .find((command) => command.name() === 'users')
      ?.command('reencrypt')
      .description('encrypt every TOTP secret with the current ENCRYPTION_KEY')
      .action(() => withParts(reencrypt));
  },
  start(parts, { drift }) {
    const { config, store, vault, signedIn, people } = parts;
    if (config.factorRoles.length > 0 && !vault.canSeal) {
      config.warnings.push(
        'ENCRYPTION_KEY is not set, so no authenticator app can meet SECOND_FACTOR_ROLES',
      );
    }
    const codes = new CodeCheck({ ...parts, users: store.users, drift });
    const enrolment = new TotpEnrolment({ ...parts, ...signedIn, ...people, codes });
    const factor: FactorCheck<string> = {
      field: 'code',
      input: code,
      errors: [],
      check: (user, answer, client) => codes.spend(user, answer, client),
    };
    return {
      view: vault.canSeal ? {} : undefined,
      factor,
      events: totpEvents,
      http: () => ({ routes: totpRoutes(new TotpController(enrolment)) }),
    };
  },
};
