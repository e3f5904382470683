import type { FeatureUi } from '../../views/feature-ui';

export const ui: FeatureUi = {
  texts: {
    en: { script: { errors: { CAPTCHA_REQUIRED: 'The check against bots failed. Try again.' } } },
    es: {
      script: {
        errors: { CAPTCHA_REQUIRED: 'Falló la comprobación contra bots. Inténtalo de nuevo.' },
      },
    },
    apiEs: { 'Get an ALTCHA challenge to solve': 'Obtener un desafío de ALTCHA para resolver' },
  },
  // Every page has this slot, and several can ask for mail.
  parts: { nav: { script: 'page' } },
};
