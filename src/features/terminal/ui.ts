import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {
    'account.profile': { script: 'profile', evenWhenOff: true },
    'account.ways': { template: 'account', script: 'account', order: 2 },
    'user.facts': { template: 'user', script: 'user', evenWhenOff: true },
    'user.editor': { template: 'editor', script: 'editor', evenWhenOff: true },
    audit: { script: 'audit', evenWhenOff: true },
  },
};
