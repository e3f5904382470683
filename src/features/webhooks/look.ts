import type { Look } from '../../views/look';
import * as texts from './texts';

export const look: Look = {
  texts,
  parts: {},
  adminPage: { name: 'webhooks', template: 'page', script: 'page', permission: 'VIEW_AUDIT' },
};
