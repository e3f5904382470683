// What a change did to an account's credentials, besides its password. Using one is no change.
import type { AuditAction } from '../../models/audit-actions';
import { credentialsOnlyIn } from '../../models/credential-kinds';
import type { Credentials } from '../../models/credentials';
import type { User } from '../../models/records';

interface CredentialEvent {
  action: AuditAction;
  details?: Record<string, unknown>;
}

function addedAndRemoved(
  kind: 'provider' | 'passkey' | 'key',
  before: User,
  after: User,
): CredentialEvent[] {
  const events = (verb: 'added' | 'removed', user: User, other: User): CredentialEvent[] =>
    credentialsOnlyIn(user, other)
      .filter((held) => held.kind.name === kind)
      .map(({ id, name }) => {
        const org = user.credentials.keys?.find((key) => key.id === id)?.org;
        return {
          action: `${kind}.${verb}`,
          details: { name, ...(org && { orgId: org.id, role: org.role }) },
        };
      });
  return [...events('added', after, before), ...events('removed', before, after)];
}

function totpEvents(before: Credentials, after: Credentials): CredentialEvent[] {
  if (!before.totp) return after.totp ? [{ action: 'totp.enabled' }] : [];
  if (!after.totp) return [{ action: 'totp.disabled' }];
  const hasNewCodes = after.recoveryCodes?.some(
    (digest) => !before.recoveryCodes?.includes(digest),
  );
  return hasNewCodes ? [{ action: 'recovery_codes.replaced' }] : [];
}

const pinEvents = (before: User, { pinHash }: User): CredentialEvent[] =>
  before.pinHash === pinHash ? [] : [{ action: 'pin.changed', details: { removed: !pinHash } }];

export const credentialEvents = (before: User, after: User): CredentialEvent[] => [
  ...addedAndRemoved('provider', before, after),
  ...pinEvents(before, after),
  ...addedAndRemoved('passkey', before, after),
  ...totpEvents(before.credentials, after.credentials),
  ...addedAndRemoved('key', before, after),
];
