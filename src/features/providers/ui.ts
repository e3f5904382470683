import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {
    'login.ways': { template: 'buttons' },
    'register.ways': { template: 'buttons' },
    'account.ways': { template: 'account', script: 'account' },
    'user.facts': { template: 'user', script: 'user', order: 3, evenWhenOff: true },
  },
};
