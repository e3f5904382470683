import type { BuiltInPermission } from '../models/built-ins';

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

/** Its title is the text `NAME.title`. */
export interface Page {
  name: string;
  template: string;
  script: string | null;
  /** Without it, anyone may open the page. */
  needsSession?: boolean;
}

export interface RoutedPage extends Page {
  path: string;
  /** It makes the page a tab under /admin. Both its guard and its link ask for this. */
  permission?: BuiltInPermission;
}

export const corePage = (name: PageName): Page => ({
  name,
  template: name,
  script: SCRIPTS[name] && `browser/pages/${SCRIPTS[name]}`,
  needsSession: NEED_SESSION.includes(name),
});

export const ADMIN_PAGES: RoutedPage[] = [
  { ...corePage('users'), path: '/admin/users', permission: 'VIEW_USERS' },
  { ...corePage('roles'), path: '/admin/roles', permission: 'MANAGE_ROLES' },
  { ...corePage('audit'), path: '/admin/audit', permission: 'VIEW_AUDIT' },
];
