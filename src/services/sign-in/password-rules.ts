import type { Config } from '../../config/config';
import { ApiError } from '../../errors';
import { lengthOf } from '../../lib/text';

/** Throws unless the text may become someone's new password. */
export type PasswordRules = (password: string) => void;

export async function loadPasswordRules({
  minLength,
  blockCommon,
}: Config['passwords']): Promise<PasswordRules> {
  const common = new Set(
    blockCommon ? (await import('@zxcvbn-ts/language-common')).dictionary['passwords-common'] : [],
  );
  return (password) => {
    if (lengthOf(password) < minLength) {
      const message = `password must be at least ${minLength} characters`;
      throw new ApiError('PASSWORD_TOO_SHORT', { message, field: 'password', limit: minLength });
    }
    if (common.has(password.toLowerCase())) {
      throw new ApiError('PASSWORD_TOO_COMMON', { field: 'password' });
    }
  };
}
