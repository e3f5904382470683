// Whether an account may sign in, and whether its email is verified.
import { z } from 'zod';
import * as field from '../../dto/fields';
import { invalidField } from '../../errors';
import { fromExtendedJson } from '../../lib/extended-json';
import { keyOf, parsed } from '../../lib/text';
import { banEnd } from '../../models/ban';
import type { Ban } from '../../models/records';
import { flagIn, type SourceRecord } from './source-record';

const BARRED =
  /^((block|disabl|bann|lock|suspend|delet|deactivat|archiv|clos|terminat|revok|deprovision)ed|locked.?out|inactiv[eoa]|(bloquead|suspendid|eliminad|deshabilitad)[oa]|baja)$/i;
const USUAL = /^(activ[eoa]|enabled|ok|verified|confirmed|approved)$/i;

function isInFuture([heading, value]: [string, unknown], now: number): boolean {
  const text = String(value).trim();
  if (/^infinity$/i.test(text)) return true;
  // Seconds or milliseconds since 1970, or a date that starts with its year.
  const count = Number(text) * (Number(text) < 1e11 ? 1000 : 1);
  const time = /^\d{4}[-/]/.test(text) ? Date.parse(text) : count;
  if (Number.isNaN(time)) throw invalidField(heading, 'must be a date such as 2030-01-31');
  return time > now;
}

/** Whether anything in the record says that the account may not sign in. */
export function isBarred(record: SourceRecord, now: number): boolean {
  const banHasRunOut = record.all('banExpires').some((entry) => !isInFuture(entry, now));
  const flags = record.flags('barred');
  const statuses = record.all('status').map(([heading, value]) => {
    const text = typeof value === 'string' ? value.trim() : '';
    const flag = flagIn(value);
    const saysNo = flag === false || BARRED.test(text);
    if (!saysNo && !flag && !USUAL.test(text)) {
      record.notes.push(`${heading} was not understood, and did not disable the account`);
    }
    return saysNo;
  });
  return [
    record.flags('active').includes(false),
    record
      .all('barred')
      .some(([heading], index) => flags[index] && !(banHasRunOut && /^banned$/i.test(heading))),
    record.all('barredSince').some(([, value]) => flagIn(value) !== false),
    record.all('barredUntil').some((entry) => isInFuture(entry, now)),
    ...statuses,
  ].includes(true);
}

const exportedBan = z.object({
  reason: field.line(field.LIMITS.reason),
  // A mongoexport of Galleta's own collection has milliseconds.
  until: z.union([field.time.transform(Date.parse), banEnd]).nullish(),
  wasActive: z.boolean().default(true),
});

/** The ban in one of Galleta's own exports. */
export function readBan(record: SourceRecord): Ban | null {
  const given = parsed(record.get('ownBan')) ?? record.own('ban');
  if ((given ?? '') === '') return null;
  const ban = exportedBan.safeParse(fromExtendedJson(given, String)).data;
  if (!ban) {
    throw invalidField(
      'galletaBan',
      'must be like {"reason":"Spam","until":"2030-01-31T09:00:00Z"}',
    );
  }
  return { ...ban, until: ban.until ?? null };
}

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

/** A verified email also counts as claimed, unless the file says otherwise. */
export function readVerification(record: SourceRecord): {
  emailVerified: unknown;
  emailClaimed: boolean;
} {
  // Before format 3, the key of the address that Galleta last stored is all that tells.
  const verifiedEmail =
    record.own('verifiedEmail') ?? record.own('emailKey') ?? record.text('email');
  const isForThisAddress =
    typeof verifiedEmail === 'string' &&
    keyOf('email', verifiedEmail) === keyOf('email', record.text('email'));
  return {
    emailVerified: isForThisAddress && (record.own('emailVerified') ?? isVerified(record)),
    emailClaimed:
      (record.own('emailClaimed') ?? true) === true && !record.flags('ownClaim').includes(false),
  };
}
