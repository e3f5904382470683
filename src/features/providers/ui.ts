import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {
    'sign-in.methods': {},
    'account.credentials': { script: 'account' },
    'user.facts': { script: 'user', order: 3, evenWhenOff: true },
  },
};
