import type { FeatureUi } from '../../views/feature-ui';
import * as texts from './texts';

export const ui: FeatureUi = {
  texts,
  parts: {},
  pages: [
    {
      name: 'webhooks',
      path: '/admin/webhooks',
      template: 'page',
      script: 'page',
      needsSession: true,
      permission: 'VIEW_AUDIT',
    },
  ],
};
