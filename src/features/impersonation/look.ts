import type { Look } from '../../views/look';
import * as texts from './texts';

export const look: Look = {
  texts,
  parts: {
    banner: { template: 'banner', script: 'banner', sheet: 'banner' },
    'user.actions': { template: 'user', script: 'user' },
  },
};
