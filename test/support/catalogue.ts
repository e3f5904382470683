import { ERRORS as CORE_ERRORS } from '../../src/errors';
import { auditActionsOf } from '../../src/feature';
import { FEATURES } from '../../src/features';

export const AUDIT_ACTIONS = auditActionsOf(FEATURES);
export const ERRORS = {
  ...CORE_ERRORS,
  ...Object.fromEntries(
    FEATURES.flatMap(({ errors = {} }) => Object.values(errors)).map(({ code, status, text }) => [
      code,
      [status, text],
    ]),
  ),
};
