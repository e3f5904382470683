import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {
    banner: { template: 'banner', script: 'banner', sheet: 'banner' },
    'user.actions': { template: 'user', script: 'user' },
  },
};
