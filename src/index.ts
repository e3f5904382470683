import './library/request-user';

export type { AuthUser } from './dto/user-dto';
export { Refusal } from './errors';
export { createAuth } from './library/create-auth';
export type { Account, Auth, AuthOptions } from './library/types';
