import path from 'node:path';
import type { FeatureUi } from '../../views/feature-ui';
import { en } from './texts/en';
import { apiEs, es } from './texts/es';

export const ui: FeatureUi = {
  texts: { en, es, apiEs },
  parts: {
    nav: {},
    'home.doors': {},
  },
  pages: [
    { name: 'lab', path: '/lab', template: 'pages/lab', script: 'pages/lab' },
    {
      name: 'workbench',
      path: '/lab/workbench',
      template: 'pages/workbench',
      script: 'pages/workbench',
    },
  ],
  vendored: {
    'bcrypt.js': require.resolve('bcryptjs'),
    hashes: path.dirname(require.resolve('@noble/hashes/hmac.js')),
  },
};
