import { isOurField, type DeclaredFields } from '../../dto/declared-fields';
import { userEdit, type UserEdit } from '../../dto/input';
import { parseInput } from '../../dto/parse';
import { ApiError, causeOf } from '../../errors';
import { problemWith, toExtendedJson } from '../../lib/extended-json';
import { without } from '../../lib/objects';
import { SECRET_FIELDS } from '../../models/credential-kinds';

type Fields = Record<string, unknown>;

export interface HostFields {
  /** Those that Galleta knows too. */
  own: UserEdit;
  /** The rest, as they are stored. */
  extra: Fields;
}

/** Sorts the values of declared fields. */
export function sortFields(values: Fields): HostFields {
  const entries = Object.entries(values);
  const extra = toExtendedJson(
    Object.fromEntries(entries.filter(([name]) => !isOurField(name))),
  ) as Fields;
  const problem = problemWith(extra);
  if (problem) throw new ApiError('INVALID_FIELD', { message: problem });
  return { own: parseInput(userEdit, values), extra };
}

const CREDENTIALS = ['email', ...SECRET_FIELDS];

/** Sorts what `beforeRegister` returned. A fault in it is the application's, not the client's. */
export async function sortHookFields(
  returned: unknown,
  input: Fields,
  declared: DeclaredFields,
): Promise<HostFields> {
  const values: Fields = typeof returned === 'object' ? { ...returned } : {};
  const changed = Object.entries(values).filter(([name, value]) => value !== input[name]);
  try {
    const [barred] =
      changed.find(
        ([name]) =>
          name.includes('.') ||
          CREDENTIALS.includes(name) ||
          (isOurField(name) && !(name in userEdit.shape)),
      ) ?? [];
    if (barred) throw new Error(`${barred} is not a field that it may set`);
    const given = Object.fromEntries(changed);
    const asked = declared.asked.map(({ name }) => name);
    return sortFields({ ...given, ...(await declared.check(without(given, asked), 'partial')) });
  } catch (cause) {
    throw new Error(`What beforeRegister returned cannot be stored: ${causeOf(cause)}`, { cause });
  }
}
