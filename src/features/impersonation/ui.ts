import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {
    banner: { script: 'banner', sheet: 'banner' },
    'user.dialogs': { script: 'user' },
  },
};
