// The fields that a host application adds to an account, each with a Standard Schema of its own.
import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { z } from 'zod';
import { ApiError, invalidField, SetupError } from '../errors';
import { USER_DEFAULTS } from '../models/records';
import { userEdit } from './input';
import { account } from './output';

type Fields = Record<string, unknown>;

export interface DeclaredField {
  name: string;
  isRequired: boolean;
  /** Empty where the schema's library cannot tell. */
  jsonSchema: Fields;
  schema: StandardSchemaV1;
}

/** Galleta stores these anyway. Declaring one asks for it at registration. */
const OPTIONAL_PROFILE = ['username', 'phone', 'branch', 'avatar_url'];
const OURS = [
  'id',
  '__v',
  'galleta',
  ...[userEdit.shape, account.shape, USER_DEFAULTS].flatMap(Object.keys),
];

/** Newer than some hosts' fields of these names, which therefore stay the host's. */
export const YIELDED = ['emailClaimed', 'pendingEmail', 'ban', 'changeId'];

export const isOurField = (name: string): boolean => OURS.includes(name) && !YIELDED.includes(name);

function jsonSchemaOf(schema: StandardSchemaV1): Fields {
  try {
    const { jsonSchema } = (schema as unknown as StandardJSONSchemaV1)['~standard'];
    return { ...jsonSchema.input({ target: 'draft-2020-12' }), $schema: undefined };
  } catch {
    return {};
  }
}

/** A form can send only text, so text also gets a try as what it spells. */
function readingsOf(value: unknown): unknown[] {
  if (value === null) return [null, undefined];
  if (typeof value !== 'string') return [value];
  const text = value.trim();
  if (text === '') return [undefined, value];
  if (/^[+-]?\d+(\.\d+)?$/.test(text)) return [value, Number(text)];
  if (/^(true|false|on)$/.test(text)) return [value, text !== 'false'];
  return z.iso
    .date()
    .or(z.iso.datetime({ offset: true }))
    .safeParse(text).success
    ? [value, new Date(text)]
    : [value];
}

async function checkOne({ name, schema }: DeclaredField, value: unknown): Promise<unknown> {
  let problem = '';
  for (const reading of readingsOf(value)) {
    const result = await schema['~standard'].validate(reading);
    if (!result.issues) return result.value;
    problem = result.issues[0]?.message ?? '';
  }
  if ((value ?? '') === '') throw new ApiError('INCOMPLETE_VALUES', { field: name });
  throw invalidField(name, `is not valid: ${problem}`);
}

function editableAmong(fields: DeclaredField[], names: unknown): DeclaredField[] {
  if (!Array.isArray(names)) {
    throw new SetupError("The editable option must list fields, as in ['age']");
  }
  for (const name of names) {
    if (!fields.some((field) => field.name === name)) {
      throw new SetupError(
        `The editable option names ${String(name)}; add it to the fields option`,
      );
    }
  }
  return fields.filter(({ name }) => names.includes(name));
}

export class DeclaredFields {
  /** `editable` are those that people may change themselves. */
  constructor(
    readonly all: DeclaredField[] = [],
    readonly editable: DeclaredField[] = [],
  ) {}

  static async from(
    schemas: Record<string, StandardSchemaV1>,
    editable: unknown = [],
  ): Promise<DeclaredFields> {
    const all = Object.entries(schemas).map(async ([name, schema]) => {
      const isTaken =
        (isOurField(name) && !OPTIONAL_PROFILE.includes(name)) || name in Object.prototype;
      if (isTaken || !/^\p{L}[\p{L}\d_]*$/u.test(name)) {
        throw new SetupError(
          `The field "${name}" must be one word that Galleta does not use itself`,
        );
      }
      if (!('~standard' in Object(schema))) {
        throw new SetupError(`The field "${name}" needs a Standard Schema, such as z.string()`);
      }
      const isRequired = Boolean((await schema['~standard'].validate(undefined)).issues);
      return { name, schema, isRequired, jsonSchema: jsonSchemaOf(schema) };
    });
    const fields = await Promise.all(all);
    return new DeclaredFields(fields, editableAmong(fields, editable));
  }

  /** Lets them through a route's input, and describes them in OpenAPI. `check` judges them. */
  addTo<Input>(
    schema: z.ZodObject & z.ZodType<Input>,
    mode: 'whole' | 'partial' | 'editable',
  ): z.ZodType<Input> {
    const fields = mode === 'editable' ? this.editable : this.all;
    const shape = fields.map(({ name, isRequired, jsonSchema }) => {
      const field = z.unknown().meta(jsonSchema);
      return [name, isRequired && mode === 'whole' ? field : field.optional()] as const;
    });
    return schema.extend(Object.fromEntries(shape)) as z.ZodType as z.ZodType<Input>;
  }

  /** For a reply. A stored value may be older than the schema, so it is not described by it. */
  get shown(): Record<string, z.ZodType> {
    return Object.fromEntries(this.stored.map((name) => [name, z.unknown().optional()]));
  }

  /** The names that are kept beside Galleta's own fields. */
  get stored(): string[] {
    return this.all.map(({ name }) => name).filter((name) => !isOurField(name));
  }

  /** The declared values among the input, as their schemas give them. Null clears one. */
  async check(input: Fields, mode: 'whole' | 'partial'): Promise<Fields> {
    const values: Fields = {};
    for (const field of this.all) {
      if (mode === 'partial' && input[field.name] === undefined) continue;
      values[field.name] = (await checkOne(field, input[field.name])) ?? null;
    }
    return values;
  }
}
