import { z } from 'zod';
import * as field from '../../dto/fields';
import { invalidField, propertyOf } from '../../errors';
import { fromExtendedJson } from '../../lib/extended-json';
import { banEnd } from '../../models/ban';
import type { Ban } from '../../models/records';
import { flagIn, parsed, type SourceRecord } from './source-record';

const BARRED =
  /^((block|disabl|bann|lock|suspend|delet|deactivat|archiv|clos|terminat|revok|deprovision)ed|locked.?out|inactiv[eoa]|(bloquead|suspendid|eliminad|deshabilitad)[oa]|baja)$/i;
const USUAL = /^(activ[eoa]|enabled|ok|verified|confirmed|approved)$/i;

function isAhead([heading, value]: [string, unknown], now: number): boolean {
  const text = String(value).trim();
  if (/^infinity$/i.test(text)) return true;
  // Seconds or milliseconds since 1970, or a date that starts with its year.
  const count = Number(text) * (Number(text) < 1e11 ? 1000 : 1);
  const time = /^\d{4}[-/]/.test(text) ? Date.parse(text) : count;
  if (Number.isNaN(time)) throw invalidField(heading, 'must be a date such as 2030-01-31');
  return time > now;
}

/** Whether anything in the record says that the account may not sign in. */
export function isBarred(record: SourceRecord, now: number, notes: string[]): boolean {
  const banHasRunOut = record.all('banExpires').some((entry) => !isAhead(entry, now));
  const flags = record.flags('barred');
  const statuses = record.all('status').map(([heading, value]) => {
    const text = typeof value === 'string' ? value.trim() : '';
    const flag = flagIn(value);
    const saysNo = flag === false || BARRED.test(text);
    if (!saysNo && !flag && !USUAL.test(text)) {
      notes.push(`${heading} was not understood, and did not disable the account`);
    }
    return saysNo;
  });
  return [
    record.flags('active').includes(false),
    record
      .all('barred')
      .some(([heading], index) => flags[index] && !(banHasRunOut && /^banned$/i.test(heading))),
    record.all('barredSince').some(([, value]) => flagIn(value) !== false),
    record.all('barredUntil').some((entry) => isAhead(entry, now)),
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
  const given = parsed(record.get('ownBan')) ?? propertyOf(record.values.galleta, 'ban');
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
