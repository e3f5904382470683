import './library/request-user';

export type { AuthUser } from './dto/user-dto';
export { Refusal } from './errors';
export { createAuth } from './library/create-auth';
export type { HookRequest } from './dto/hook-request';
export type {
  OrgMembership as Membership,
  OrgRole,
  ShownInvitation as Invitation,
  ShownMember as Member,
} from './features/orgs/types';
export type {
  Account,
  AccountOf,
  ApiKey,
  AuditEvent,
  Auth,
  AuthOptions,
  Hooks,
  Org,
  Session,
} from './library/types';
export type { Middleware } from './middleware/guard';
