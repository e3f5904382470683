import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {
    'sign-in.methods': { order: 1 },
    'login.second-factor': { script: 'login' },
    'account.factors': { script: 'account', order: 1 },
    'user.facts': { script: 'user', order: 2, evenWhenOff: true },
  },
};
