import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {
    nav: {},
    'account.data': { script: 'pages/account' },
    'user.cards': { script: 'pages/user', order: 1 },
  },
  pages: [
    {
      name: 'orgs',
      path: '/orgs',
      template: 'pages/list',
      script: 'pages/list',
      needsSession: true,
    },
    {
      name: 'org',
      path: '/orgs/members',
      template: 'pages/org',
      script: 'pages/org',
      needsSession: true,
    },
    {
      name: 'invitation',
      path: '/orgs/invitation',
      template: 'pages/invitation',
      script: 'pages/invitation',
    },
  ],
};
