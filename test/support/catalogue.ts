import { ERRORS as CORE_ERRORS } from '../../src/errors';
import { FEATURES } from '../../src/features';
import { parseConfig } from './wiring';

export const AUDIT_ACTIONS = parseConfig({}).auditActions;
export const ERRORS = {
  ...CORE_ERRORS,
  ...Object.fromEntries(
    FEATURES.flatMap(({ errors = {} }) => Object.values(errors)).map(({ code, status, text }) => [
      code,
      [status, text],
    ]),
  ),
};
