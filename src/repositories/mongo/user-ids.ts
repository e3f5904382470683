// Another application may give its users ids of any type. Outside this folder an id is text.
import { mongo, Types } from 'mongoose';
import { propertyOf } from '../../errors';
import { ID_PATTERN } from '../../lib/ids';

const { EJSON, UUID, Long, Binary } = mongo.BSON;

const UUID_PATTERN = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
/** Marks an id that has no natural text, written as Extended JSON. */
const ENCODED = 'ejson_';

export function idText(id: unknown): string {
  const isNatural = id instanceof Types.ObjectId || id instanceof UUID || id instanceof Long;
  if (isNatural || typeof id === 'string' || Number.isSafeInteger(id)) return String(id);
  return ENCODED + Buffer.from(EJSON.stringify({ id }, { relaxed: false })).toString('base64url');
}

/** Every stored id that would be written as this text, likeliest first. */
export function idsWritten(text: string): Types.ObjectId[] {
  return [...typedId(text), text] as Types.ObjectId[];
}

function typedId(text: string): unknown[] {
  if (ID_PATTERN.test(text)) return [new Types.ObjectId(text)];
  if (UUID_PATTERN.test(text)) return [new UUID(text)];
  if (/^(0|-?[1-9]\d{0,18})$/.test(text)) return [Long.fromString(text)];
  if (!text.startsWith(ENCODED)) return [];
  try {
    const json = Buffer.from(text.slice(ENCODED.length), 'base64url').toString();
    const id = propertyOf(EJSON.parse(json), 'id');
    // The text may come from an attacker, and must name one id, never a pattern or an operator.
    const hasOperator =
      /"\$(?!binary|oid|date|number)/.test(json) ||
      Object.keys(id ?? {}).some((name) => name.startsWith('$'));
    return idText(id) === text && !hasOperator ? [id] : [];
  } catch {
    return [];
  }
}

const SORT_ORDER = ['number', 'string', 'object', 'binData', 'objectId', 'date'] as const;

function typeOf(id: unknown): (typeof SORT_ORDER)[number] {
  if (id instanceof Types.ObjectId) return 'objectId';
  if (id instanceof Binary) return 'binData';
  if (id instanceof Date) return 'date';
  if (typeof id === 'number' || id instanceof Long) return 'number';
  return typeof id === 'string' ? 'string' : 'object';
}

/** The ids that sort before this one, in ranges from the top: `$lt` stays within one type. */
export function rangesBelow(id: unknown): object[] {
  const $type = SORT_ORDER.slice(0, SORT_ORDER.indexOf(typeOf(id)));
  return [{ $lt: id }, ...($type.length > 0 ? [{ $type }] : [])];
}
