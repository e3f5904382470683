import type { User } from '../../models/records';
import type { UserChanges } from '../../repositories/store';

/** What the file has and the stored account lacks, for the report. */
export function missingFrom(stored: User, given: User, hasPassword: boolean): string[] {
  return [
    hasPassword && !stored.passwordHash && 'password',
    stored.isActive && !given.isActive && 'ban',
    given.credentials.totp && !stored.credentials.totp && 'second factor',
  ].filter((name) => typeof name === 'string');
}

function isSamePerson(stored: User, given: User): boolean {
  const { importedId } = stored.extra;
  return (
    stored.id === given.id ||
    (importedId !== undefined && importedId === given.extra.importedId) ||
    (stored.emailClaimed && given.emailClaimed)
  );
}

/**
 * What an earlier import left out or misread. Only for an account whose credentials have not
 * changed since, or this would bring back a password that was taken away.
 */
export function repairsFor(stored: User, given: User, hashAsWritten?: string): UserChanges {
  const { passwordHash, importedHash, credentials } = given;
  if (stored.revision > 0 || stored.securityStamp || !passwordHash) return {};
  const isThisAccount = stored.passwordHash
    ? [passwordHash, hashAsWritten].includes(stored.passwordHash)
    : isSamePerson(stored, given);
  if (!isThisAccount) return {};
  const { totp } = credentials;
  return {
    ...(stored.passwordHash !== passwordHash && { passwordHash, importedHash }),
    ...(totp && !stored.credentials.totp && { credentials: { ...stored.credentials, totp } }),
  };
}
