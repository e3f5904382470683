import { MAX_PIN_FAILURES } from '../../models/records';
import type { UserRepository } from '../../repositories/store';
import type { CredentialEvents } from '../../services/accounts/account-events';
import type { AuditLog } from '../../services/audit/audit-log';
import type { OtherSecret } from '../../services/sign-in/password-check';

const NOBODY = '0'.repeat(24);

export const pinSecret = (users: UserRepository, audit: AuditLog<'pin.locked'>): OtherSecret => ({
  way: 'pin',
  hashOf: ({ pinHash }) => pinHash,
  // Even the right PIN proves nothing after too many wrong ones in a row.
  async accepts(user, isRight, client) {
    const failures = await users.countPinAttempt(
      user?.pinHash ? user.id : NOBODY,
      isRight,
      MAX_PIN_FAILURES,
    );
    if (failures === MAX_PIN_FAILURES) await audit.record('pin.locked', { client }, user);
    return failures !== null;
  },
});

export const pinEvents: CredentialEvents = (before, after) =>
  before.pinHash === after.pinHash
    ? []
    : [{ action: 'pin.changed', details: { removed: !after.pinHash }, isQuiet: true }];
