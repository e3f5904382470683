import { propertyOf } from '../../errors';
import { keyOf } from '../../lib/text';
import { flagIn, type SourceRecord } from './source-record';

function isVerified(record: SourceRecord): unknown {
  const given = record.get('emailVerified');
  // Some products store the time of the verification under this name.
  if (given !== undefined) {
    return flagIn(given) ?? (typeof given === 'string' && /^\d{4}-/.test(given) ? true : given);
  }
  const listed = String(record.get('verifiedEmails')).split(/[|,;\s]+/);
  const email = keyOf('email', record.text('email'));
  return (
    record.get('verifiedAt') !== undefined || listed.some((each) => keyOf('email', each) === email)
  );
}

/** What is known of the address. A file that does not speak of a claim vouches for whom it verifies. */
export function readProof(record: SourceRecord): { emailVerified: unknown; emailClaimed: boolean } {
  // A mongoexport of Galleta's own collection has these under `galleta`.
  const own = (name: string): unknown => propertyOf(record.values.galleta, name);
  // Before format 3, the key of the address that Galleta last stored is all that tells.
  const provenFor = own('verifiedEmail') ?? own('emailKey') ?? record.text('email');
  const isForThisAddress =
    typeof provenFor === 'string' &&
    keyOf('email', provenFor) === keyOf('email', record.text('email'));
  return {
    emailVerified: isForThisAddress && (own('emailVerified') ?? isVerified(record)),
    emailClaimed:
      (own('emailClaimed') ?? true) === true && !record.flags('ownClaim').includes(false),
  };
}
