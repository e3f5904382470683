import type { z } from 'zod';
import { ApiError, propertyOf } from '../errors';

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Record<string, string> = { string: 'text', array: 'a list', record: 'an object' };

function isMissing(issue: Issue): boolean {
  if (issue.code === 'invalid_type') return issue.input === undefined || issue.input === null;
  return issue.code === 'too_small' && issue.input === '';
}

function problemOf(issue: Issue): string {
  if (issue.code === 'invalid_type') {
    return `must be ${TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`}`;
  }
  if (issue.code === 'invalid_key') {
    return `is not valid: the key ${issue.issues[0]?.message ?? ''}`;
  }
  return issue.message;
}

/** Checks input against a schema. Unknown fields are dropped; a bad one is a 400 that names it. */
export function parseInput<Output>(schema: z.ZodType<Output>, input: unknown): Output {
  const result = schema.safeParse(input, { reportInput: true });
  if (result.success) return result.data;

  const { issues } = result.error;
  const missing = issues.find(isMissing);
  const issue = missing ?? issues[0];
  const field = String(issue?.path[0] ?? 'input');
  if (missing || !issue) throw new ApiError('INCOMPLETE_VALUES', { field });
  const limit = propertyOf(propertyOf(issue, 'params'), 'limit');
  throw new ApiError('INVALID_FIELD', {
    field,
    message: `${issue.path.join('.') || field} ${problemOf(issue)}`,
    limit: typeof limit === 'number' ? limit : undefined,
  });
}
