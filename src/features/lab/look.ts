import path from 'node:path';
import type { Look } from '../../views/look';
import { en } from './texts/en';
import { apiEs, es } from './texts/es';

export const look: Look = {
  texts: { en, es, apiEs },
  parts: {
    nav: { template: 'pages/_nav' },
    'home.doors': { template: 'pages/_door' },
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
