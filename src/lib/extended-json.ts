import { EJSON } from 'bson';
import { isDate, isUint8Array } from 'node:util/types';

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

const isPlain = (value: object): boolean =>
  Object.prototype.toString.call(value) === '[object Object]';

/** Not `EJSON.serialize` alone, which refuses an ObjectId from the host's own version of bson. */
export function toExtendedJson(value: unknown): unknown {
  if (typeof value === 'bigint') return { $numberLong: String(value) };
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return Array.from(value, toExtendedJson);
  if (isDate(value)) return { $date: value.toISOString() };
  if (isUint8Array(value)) {
    return { $binary: { base64: Buffer.from(value).toString('base64'), subType: '00' } };
  }
  const { toExtendedJSON, toObject } = value as Record<
    string,
    ((options: object) => unknown) | undefined
  >;
  if (typeof toExtendedJSON === 'function') return toExtendedJSON.call(value, { relaxed: false });
  if (typeof toObject === 'function') return toExtendedJson(toObject.call(value, {}));
  if (!isPlain(value)) {
    throw new TypeError(`MongoDB has no type for ${Object.prototype.toString.call(value)}`);
  }
  const given = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return Object.fromEntries(given.map(([name, inner]) => [name, toExtendedJson(inner)]));
}

/** With real dates, and with each id as `toId` makes it. */
export function fromExtendedJson(value: unknown, toId: (hex: string) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((inner) => fromExtendedJson(inner, toId));
  if ('$oid' in value) return toId(String(value.$oid));
  if (Object.keys(value)[0]?.startsWith('$')) {
    return (EJSON.deserialize({ value }) as { value: unknown }).value;
  }
  return Object.fromEntries(
    Object.entries(value).map(([name, inner]) => [name, fromExtendedJson(inner, toId)]),
  );
}
