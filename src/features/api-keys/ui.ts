import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {
    'account.ways': { template: 'account', script: 'account', order: 1 },
    'account.confirm': { template: 'confirm', sheet: 'confirm' },
    'user.cards': { template: 'user', script: 'user', evenWhenOff: true },
  },
};
