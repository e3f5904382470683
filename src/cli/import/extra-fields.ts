import { EJSON } from 'bson';

// MongoDB allows a document 100 levels.
const MAX_DEPTH = 90;
const NOT_EXTENDED_JSON = 'is not valid Extended JSON';

/**
 * Why MongoDB could not hold these unknown fields, if it could not. The embedded store is held
 * to the same rule, so that its accounts can always move there.
 */
export function problemWith(extra: Record<string, unknown>): string | undefined {
  for (const [name, value] of Object.entries(extra)) {
    if (/^\$|\0/.test(name)) return 'A field name starts with $ or holds a zero byte';
    const fault = faultWithin(value, 1) ?? (isExtendedJson(value) ? undefined : NOT_EXTENDED_JSON);
    if (fault) return `${name} ${fault}`;
  }
  return undefined;
}

function faultWithin(value: unknown, depth: number): string | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (depth > MAX_DEPTH) return `is nested more than ${MAX_DEPTH} levels deep`;
  for (const [name, inner] of Object.entries(value)) {
    if (name.includes('\0')) return 'has a name with a zero byte';
    // The library lets such a date through, and would store it as 1970.
    if (name === '$date' && typeof inner === 'string' && Number.isNaN(Date.parse(inner))) {
      return NOT_EXTENDED_JSON;
    }
    const fault = faultWithin(inner, depth + 1);
    if (fault) return fault;
  }
  return undefined;
}

function isExtendedJson(value: unknown): boolean {
  try {
    EJSON.deserialize({ value });
    return true;
  } catch {
    return false;
  }
}
