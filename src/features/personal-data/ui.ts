import type { FeatureUi } from '../../views/feature-ui';

const en = {
  account: {
    data: 'Your data',
    dataLead: 'One JSON file with all that is stored about you. It holds no password or key.',
    download: 'Download my data',
  },
  events: {
    names: { 'data.exported': 'Personal data exported', 'user.erased': 'Personal data erased' },
    sentences: {
      'data.exported': '{actor} exported the data of {account}.',
      'user.erased': '{actor} erased the data of a person.',
    },
  },
};

const es: typeof en = {
  account: {
    data: 'Tus datos',
    dataLead:
      'Un archivo JSON con todo lo que se guarda sobre ti. No contiene contraseñas ni claves.',
    download: 'Descargar mis datos',
  },
  events: {
    names: {
      'data.exported': 'Datos personales exportados',
      'user.erased': 'Datos personales suprimidos',
    },
    sentences: {
      'data.exported': '{actor} exportó los datos de {account}.',
      'user.erased': '{actor} suprimió los datos de una persona.',
    },
  },
};

const apiEs = {
  'Download all that is stored about me': 'Descargar todo lo que se guarda sobre mí',
};

export const ui: FeatureUi = {
  texts: { en, es, apiEs },
  parts: { 'account.data': { script: 'account' } },
};
