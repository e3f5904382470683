import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {
    // An account keeps its factor where this is off, and then answers with a recovery code.
    'login.second-factor': { template: 'login', script: 'login', evenWhenOff: true },
    'account.factors': { template: 'account', script: 'account' },
    'account.dialogs': { template: 'dialog', sheet: 'dialog' },
    'account.proofs': { template: 'proof', script: 'proof', evenWhenOff: true },
    'user.facts': { template: 'user', script: 'user', order: 1, evenWhenOff: true },
  },
};
