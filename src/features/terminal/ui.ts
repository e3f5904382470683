import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {
    'account.credentials': { script: 'account', order: 2, evenWhenOff: true },
    'user.facts': { script: 'admin', evenWhenOff: true },
    'user.editor': { script: 'admin', evenWhenOff: true },
  },
};
