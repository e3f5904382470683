import type { DeclaredField, DeclaredFields } from '../dto/declared-fields';
import { ApiError, SetupError } from '../errors';
import { printable } from '../lib/output';

type Fields = Record<string, unknown>;

/** A list or an object is typed as JSON, unless the field takes that very text. */
async function valueFor({ schema }: DeclaredField, text: string): Promise<unknown> {
  if (!/^\s*[[{]/.test(text) || !(await schema['~standard'].validate(text)).issues) return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** The values of `--field name=value`. With the profile, they must make a whole account. */
export async function readFields(
  pairs: string[],
  profile: Fields,
  declared: DeclaredFields,
): Promise<Fields> {
  const values: Fields = {};
  for (const pair of pairs) {
    const [name = '', text] = pair.split(/=(.*)/s);
    if (text === undefined) throw new SetupError('Write a field as --field name=value');
    const field = declared.all.find((known) => known.name === name.trim());
    if (!field) {
      throw new SetupError(
        `The field ${printable(name)} is not declared in a config file; see --config`,
      );
    }
    values[field.name] = await valueFor(field, text);
  }
  try {
    await declared.check({ ...profile, ...values }, 'whole');
  } catch (error) {
    if (!(error instanceof ApiError) || error.code !== 'INCOMPLETE_VALUES') throw error;
    const name = String(error.field);
    throw new SetupError(`The field ${name} is required; add --field ${name}=VALUE`);
  }
  return values;
}
