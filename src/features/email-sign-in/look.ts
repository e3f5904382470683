import type { Look } from '../../views/look';
import * as texts from './texts';

export const look: Look = {
  texts,
  parts: {
    'login.ways': { template: 'button', order: 2 },
    'login.steps': { template: 'login', script: 'login' },
  },
  links: { login: 'sign-in' },
};
