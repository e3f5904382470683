import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {
    'sign-in.methods': { order: 2 },
    'login.steps': { script: 'login' },
  },
};
