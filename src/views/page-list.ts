import type { BuiltInPermission } from '../models/built-ins';
import type { LinkPurpose } from '../models/records';

/** Each page's template has its name. This is the script that brings it to life. */
const SCRIPTS = {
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
  apidocs: 'apidocs',
};
export type PageName = keyof typeof SCRIPTS;

const NEED_SESSION: PageName[] = ['account', 'users', 'user', 'roles', 'audit'];

export interface Page {
  name: string;
  template: string;
  script: string | null;
  /** Without it, anyone may open the page. */
  needsSession?: boolean;
}

export const corePage = (name: PageName): Page => ({
  name,
  template: name,
  script: SCRIPTS[name] && `browser/pages/${SCRIPTS[name]}`,
  needsSession: NEED_SESSION.includes(name),
});

/** Each page under /admin, and the permission that both its guard and its link ask for. */
export const ADMIN_PAGES: [PageName, BuiltInPermission][] = [
  ['users', 'VIEW_USERS'],
  ['roles', 'MANAGE_ROLES'],
  ['audit', 'VIEW_AUDIT'],
];

/** The pages that a mailed link opens. */
export const LINK_PAGES: Partial<Record<string, LinkPurpose>> = {
  reset: 'reset',
  verify: 'verify',
};
