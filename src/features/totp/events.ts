import type { CredentialEvents } from '../../services/accounts/account-events';

export const totpEvents: CredentialEvents = ({ credentials: before }, { credentials: after }) => {
  if (!before.totp) return after.totp ? [{ action: 'totp.enabled' }] : [];
  if (!after.totp) return [{ action: 'totp.disabled' }];
  const hasNewCodes = after.recoveryCodes?.some(
    (digest) => !before.recoveryCodes?.includes(digest),
  );
  return hasNewCodes ? [{ action: 'recovery_codes.replaced' }] : [];
};
