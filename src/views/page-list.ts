import type { BuiltInPermission } from '../models/built-ins';
import type { LinkPurpose } from '../models/records';

/** Each page's template has its name. This is the script that brings it to life. */
export const SCRIPTS = {
  home: 'home',
  problem: null,
  message: null,
  login: 'login',
  register: 'entry',
  forgot: 'entry',
  reset: 'entry',
  verify: 'entry',
  account: 'account',
  users: 'users',
  user: 'user',
  roles: 'roles',
  audit: 'audit',
  lab: 'lab',
  workbench: 'workbench',
  apidocs: 'apidocs',
};
export type PageName = keyof typeof SCRIPTS;

/** Each page under /admin, and the permission that both its guard and its link ask for. */
export const ADMIN_PAGES: [PageName, BuiltInPermission][] = [
  ['users', 'VIEW_USERS'],
  ['roles', 'MANAGE_ROLES'],
  ['audit', 'VIEW_AUDIT'],
];

/** The pages that a mailed link opens. */
export const LINK_PAGES: Partial<Record<PageName, LinkPurpose>> = {
  reset: 'reset',
  verify: 'verify',
  login: 'sign-in',
};
