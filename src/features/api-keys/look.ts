import type { Look } from '../../views/look';
import * as texts from './texts';

export const look: Look = {
  texts,
  parts: {
    'account.ways': { template: 'account', script: 'account', order: 1 },
    'account.confirm': { template: 'confirm', sheet: 'confirm' },
    'user.cards': { template: 'user', script: 'user', evenWhenOff: true },
  },
};
