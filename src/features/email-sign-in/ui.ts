import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {
    'login.ways': { template: 'button', order: 2 },
    'login.steps': { template: 'login', script: 'login' },
  },
  links: { login: 'sign-in' },
};
