import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {},
  adminPage: { name: 'webhooks', template: 'page', script: 'page', permission: 'VIEW_AUDIT' },
};
