import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {
    'account.factors': { script: 'account', sheet: 'dialog' },
    'user.facts': { script: 'user', order: 1, evenWhenOff: true },
  },
};
