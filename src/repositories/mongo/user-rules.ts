// The indexes and validators that another application has put on `users`.
import type { mongo } from 'mongoose';
import { causeOf, propertyOf } from '../../errors';
import type { Models } from '../../models';
import { USER_DEFAULTS } from '../../models/records';
import { collectionOf, isDuplicate } from './driver';
import { fieldsIn, toDocument } from './user-document';

const FAILED_VALIDATION = 121;

/** The rule behind a failed write, if a rule it was. It holds names only: a value may be a hash. */
export function ruleBehind(error: unknown): string | undefined {
  if (isDuplicate(error)) {
    const message = propertyOf(error, 'errmsg') ?? causeOf(error);
    return `the unique index ${/index: (\S+)/.exec(typeof message === 'string' ? message : '')?.[1] ?? ''} on users`;
  }
  if (propertyOf(error, 'code') !== FAILED_VALIDATION) return undefined;
  const named = [...new Set(namesIn(propertyOf(error, 'errInfo')))];
  return `the validator of users (${named.join(', ') || 'this MongoDB gives no detail'})`;
}

function namesIn(details: unknown): string[] {
  if (Array.isArray(details)) return details.flatMap(namesIn);
  return Object.entries(fieldsIn(details) ?? {}).flatMap(([key, value]) => {
    if (/^(operatorName|propertyName|missingProperties|additionalProperties)$/.test(key)) {
      return [value].flat().map(String);
    }
    return /^(consideredValues?|specifiedAs)$/.test(key) ? [] : namesIn(value);
  });
}

/** Says which of those rules a plain registration is going to break. `filled` is any collection that has a document. */
export async function foreseeRefusals(
  { users, meta }: Models,
  filled = meta.collection.name,
): Promise<string[]> {
  const sample = toDocument({
    ...USER_DEFAULTS,
    id: '0'.repeat(24),
    first_name: 'Ana',
    last_name: 'García',
    email: 'ana@example.com',
    passwordHash: `$2b$10$${'a'.repeat(53)}`,
  });
  const collection = collectionOf(users);
  const warnings = (await collection.indexes())
    .filter(
      ({ unique, sparse, partialFilterExpression }) =>
        unique && !sparse && !partialFilterExpression,
    )
    .filter(({ key }) => Object.keys(key).every((field) => !(field in sample)))
    .map(
      ({ name = '', key }) =>
        `The unique index ${name} on users allows only one account without ${Object.keys(key).join(' and ')}, so it will refuse registrations that lack it. Make the index sparse, or fill that field`,
    );

  const { validator, validationAction, validationLevel } = (await collection.options()) as {
    validator?: mongo.Document;
    validationAction?: string;
    validationLevel?: string;
  };
  if (!validator || validationAction === 'warn' || validationLevel === 'off') return warnings;
  // MongoDB itself judges the sample, and nothing is written.
  const trial = [
    { $limit: 1 },
    { $replaceRoot: { newRoot: { $literal: sample } } },
    { $match: validator },
  ];
  if (await collection.db.collection(filled).aggregate(trial).next()) return warnings;
  const schema = fieldsIn(validator.$jsonSchema);
  return [
    ...warnings,
    `The validator of users${schema ? ` ($jsonSchema${faultsIn(schema, sample)})` : ''} will refuse a plain registration. Change it, or fill the fields that it asks for`,
  ];
}

function faultsIn(
  { required, properties, additionalProperties }: Record<string, unknown>,
  sample: object,
): string {
  const missing = [required ?? []]
    .flat()
    .map(String)
    .filter((field) => !(field in sample));
  const listed = fieldsIn(properties) ?? {};
  const unlisted =
    additionalProperties === false ? Object.keys(sample).filter((field) => !(field in listed)) : [];
  return (
    (missing.length > 0 ? `; it requires ${missing.join(', ')}` : '') +
    (unlisted.length > 0 ? `; it does not allow ${unlisted.join(', ')}` : '')
  );
}
