import { defineErrors } from '../../errors';

export const errors = defineErrors({
  NOT_IMPERSONATING: [409, 'This session is not an impersonation'],
});
