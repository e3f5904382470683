import { ApiError, defineErrors } from '../../errors';

export const errors = defineErrors({
  INVITED_OTHER_ADDRESS: [403, 'This invitation is for another address; sign in with that one'],
  LAST_OWNER: [409, 'An organisation must keep an owner; name another, or delete it'],
  ALREADY_MEMBER: [409, 'That person is a member already'],
  ORG_LIMIT: [409, 'A limit on organisations has been reached'],
});

/** Also for one that the caller is not in. */
export const noSuchOrg = (): ApiError =>
  new ApiError('NOT_FOUND', { message: 'Organisation not found' });

export const limitReached = (limit: number, what: string): ApiError =>
  new ApiError(errors.ORG_LIMIT, { message: `The limit of ${limit} ${what} is reached`, limit });
