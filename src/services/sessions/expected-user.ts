import { unescape } from 'node:querystring';
import { ApiError } from '../../errors';

/**
 * Tabs share their cookies, so a page names the user whom it shows. A stored id can hold any
 * text and a header cannot, so the id may come percent-encoded.
 */
export const isExpectedUser = (userId: string, expected: string | undefined): boolean =>
  !expected || expected === userId || unescape(expected) === userId;

export function assertExpectedUser(userId: string, expected: string | undefined): void {
  if (!isExpectedUser(userId, expected)) throw new ApiError('USER_CHANGED');
}
