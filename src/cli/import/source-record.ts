import { invalidField, propertyOf } from '../../errors';
import { meaningOf, type Meaning } from './headings';
import type { Fields } from './types';

const YES = /^(true|t|yes|y|on|1|verdadero|s[ií]|enabled|active|activo)$/i;
const NO = /^(false|f|no|n|off|0|falso|disabled|inactive|inactivo)$/i;

/** Extended JSON wraps ids, numbers and dates in an object. */
export function unwrapped(value: unknown): unknown {
  const inner = ['$oid', '$uuid', '$numberInt', '$numberLong', '$date']
    .map((key) => propertyOf(value, key))
    .find((found) => found !== undefined);
  return inner === undefined ? value : unwrapped(inner);
}

/** True or false as people and databases write it, or undefined if it is neither. */
export function flagIn(value: unknown): boolean | undefined {
  const text =
    typeof value === 'object' ? '' : (value as string | number | boolean).toString().trim();
  return YES.test(text) || (NO.test(text) ? false : undefined);
}

/** Whether Galleta wrote the record, as an export or in its collection. */
export const isOwn = (values: Fields): boolean =>
  ['galleta', 'galletaCredentials', 'galletaEmailClaimed', 'pinFailures'].some(
    (name) => name in values,
  );

/** A record's values by what their headings mean. An empty value is not there. */
export class SourceRecord {
  /** What is not imported as it was, for the report. */
  readonly notes: string[] = [];
  private readonly byMeaning = new Map<Meaning, [heading: string, value: unknown][]>();

  constructor(readonly values: Fields) {
    for (const [heading, value] of Object.entries(values)) {
      const meaning = meaningOf(heading);
      if (!meaning || (value ?? '') === '') continue;
      const earlier = this.all(meaning);
      const entry: [string, unknown] = [heading, unwrapped(value)];
      // Our own spelling comes first, so `_id` wins over `id`.
      this.byMeaning.set(meaning, heading === meaning ? [entry, ...earlier] : [...earlier, entry]);
    }
  }

  hasHeading(pattern: RegExp): boolean {
    return Object.keys(this.values).some((heading) => pattern.test(heading));
  }

  all(meaning: Meaning): [heading: string, value: unknown][] {
    return this.byMeaning.get(meaning) ?? [];
  }

  get(meaning: Meaning): unknown {
    return this.all(meaning)[0]?.[1];
  }

  /** A mongoexport of Galleta's own collection has some fields under `galleta`. */
  own(name: string): unknown {
    return propertyOf(this.values.galleta, name);
  }

  text(meaning: Meaning): string {
    const value = this.get(meaning);
    return typeof value === 'string' ? value.trim() : '';
  }

  /** Throws if a value is neither true nor false: a guess could let in someone who was barred. */
  flags(meaning: Meaning): boolean[] {
    return this.all(meaning).map(([heading, value]) => {
      const flag = flagIn(value);
      if (flag === undefined) throw invalidField(heading, 'must be true or false');
      return flag;
    });
  }
}
