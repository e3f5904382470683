import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {
    'login.ways': { template: 'login', script: 'login', order: 1 },
    'login.second-factor': { template: 'second-factor', order: 1 },
    'account.factors': { template: 'account', script: 'account', order: 1 },
    'user.facts': { template: 'user', script: 'user', order: 2, evenWhenOff: true },
  },
};
