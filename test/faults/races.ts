// Each change that meets a fault, and what another instance does meanwhile.
import { PASSWORD } from '../support/visitor';
import { ID, TOKEN } from './scene';

const ORG = `/api/orgs/${ID.org}`;
const ME = '/api/users/me';
const user = (name) => `/api/users/${ID[name]}`;
const member = (name) => `${ORG}/members/${ID[name]}`;
const current_password = PASSWORD;
const newcomer = {
  first_name: 'Flo',
  last_name: 'Gil',
  email: 'flo@example.com',
  password: PASSWORD,
};

const leaves = (name) => [name, 'delete', member(name)];
const edits = (name, fields) => ['root', 'put', user(name), fields];
const deletes = (name) => ['root', 'delete', user(name)];
const secures = (name) => ['root', 'post', `${user(name)}/secure`];
const bans = (name) => ['root', 'post', `${user(name)}/ban`, { reason: 'Spam' }];
const givesRole = (name, role) => ['ben', 'put', member(name), { role }];
const accepts = ['cai', 'post', '/api/orgs/invitations/accept', { token: TOKEN }];
const deletesRole = ['eve', 'delete', '/api/roles/vet'];
const createsRole = ['eve', 'post', '/api/roles', { name: 'vet', description: 'Another' }];
const deletesPermission = ['eve', 'delete', '/api/permissions/SEE'];
const createsPermission = [
  'eve',
  'post',
  '/api/permissions',
  { code: 'SEE', description: 'Another' },
];

/** The first request meets the fault. */
export const RACES = {
  'two owners leave': [leaves('ana'), leaves('ben')],
  'an owner steps down, and the other is disabled': [
    ['ana', 'put', member('ana'), { role: 'member' }],
    edits('ben', { isActive: false }),
  ],
  'an owner is deleted, and the other leaves': [deletes('ana'), leaves('ben')],
  'an owner is disabled, and the other deletes their account': [
    edits('ana', { isActive: false }),
    ['ben', 'delete', ME, { current_password }],
  ],
  'a member is deleted, and is handed the organisation': [
    deletes('dan'),
    leaves('ana'),
    givesRole('dan', 'owner'),
    leaves('ben'),
  ],
  'two admins step down': [
    edits('root', { role: 'user' }),
    ['eve', 'put', user('eve'), { role: 'user' }],
  ],
  'an admin bans the other, who deletes the first': [bans('eve'), ['eve', 'delete', user('root')]],
  'a ban is lifted, or made anew': [bans('ana'), ['eve', 'delete', `${user('ana')}/ban`]],

  'a role is given, and is deleted and made anew': [
    edits('cai', { role: 'vet' }),
    deletesRole,
    createsRole,
  ],
  'a role is deleted, and is given': [deletesRole, edits('cai', { role: 'vet' }), createsRole],
  'a role is made, and is deleted': [
    ['root', 'post', '/api/roles', { name: 'cook', permissions: ['SEE'] }],
    ['eve', 'delete', '/api/roles/cook'],
    deletesPermission,
  ],
  'a role is changed twice': [
    ['root', 'put', '/api/roles/vet', { permissions: ['SEE', 'VIEW_USERS'] }],
    ['eve', 'put', '/api/roles/vet', { permissions: [] }],
  ],
  'a permission is granted, and is deleted and made anew': [
    edits('cai', { permissionChanges: { SEE: true } }),
    deletesPermission,
    createsPermission,
  ],
  'a permission is deleted, and is made anew and denied': [
    deletesPermission,
    createsPermission,
    edits('ben', { permissions: { SEE: false } }),
  ],

  'someone registers': [['a visitor', 'post', '/api/sessions/register', newcomer]],
  'a user is made with a role that is deleted': [
    ['root', 'post', '/api/users', { ...newcomer, role: 'vet' }],
    deletesRole,
  ],
  'a phone number is changed twice': [
    edits('cai', { phone: '1' }),
    ['eve', 'put', user('cai'), { phone: '2' }],
  ],
  'a password is changed, and the account is secured': [
    ['ana', 'put', `${ME}/password`, { current_password, password: 'a new password' }],
    secures('ana'),
  ],
  'a key is made, and its session ends': [
    ['cai', 'post', `${ME}/keys`, { current_password, name: 'Script' }],
    ['cai', 'post', '/api/sessions/logout'],
  ],
  'a session ends twice': [
    ['cai', 'post', '/api/sessions/logout'],
    ['cai', 'post', '/api/sessions/logout'],
  ],
  'someone is signed out everywhere': [
    ['root', 'delete', `${user('cai')}/sessions`],
    ['cai', 'put', ME, { phone: '1' }],
  ],

  'an organisation is made, and its founder is deleted': [
    ['cai', 'post', '/api/orgs', { name: 'South' }],
    deletes('cai'),
  ],
  'an organisation is renamed twice': [
    ['ana', 'put', ORG, { name: 'South' }],
    ['ben', 'put', ORG, { name: 'West' }],
  ],
  'an organisation is deleted, and someone joins': [['ana', 'delete', ORG], accepts],
  'a member is promoted, and demoted': [
    ['ana', 'put', member('dan'), { role: 'owner' }],
    givesRole('dan', 'admin'),
    givesRole('dan', 'member'),
  ],
  'someone joins, and is removed': [accepts, ['ben', 'delete', member('cai')]],
  'someone is invited, and the sender is secured': [
    ['ana', 'post', `${ORG}/invitations`, { email: 'flo@example.com', role: 'owner' }],
    secures('ana'),
  ],
  "an organisation's key is made, and its maker is demoted": [
    ['ana', 'post', `${ORG}/keys`, { current_password, name: 'Script', role: 'admin' }],
    givesRole('ana', 'member'),
  ],
  'the sender is secured, and the invitation is accepted': [secures('ana'), accepts],
  'an organisation is handed over, and the other owner leaves': [
    ['root', 'post', `${user('ana')}/orgs/${ID.org}/handover`, { userId: ID.cai }],
    leaves('ben'),
  ],
};
