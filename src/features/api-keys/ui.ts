import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {
    'account.credentials': { script: 'account', order: 1 },
    'account.confirm': { sheet: 'confirm' },
    'user.cards': { script: 'user', evenWhenOff: true },
  },
};
