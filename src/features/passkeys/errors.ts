import { defineErrors } from '../../errors';

export const errors = defineErrors({ INVALID_PASSKEY: [401, 'The passkey was not accepted'] });
