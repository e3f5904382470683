import { ApiError } from '../../errors';

/** Also for one that the caller is not in. */
export const noSuchOrg = (): ApiError =>
  new ApiError('NOT_FOUND', { message: 'Organisation not found' });

export const limitReached = (limit: number, what: string): ApiError =>
  new ApiError('ORG_LIMIT', { message: `The limit of ${limit} ${what} is reached`, limit });
