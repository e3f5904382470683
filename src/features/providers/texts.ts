export const en = {
  login: { continueWith: 'Continue with' },
  account: { providers: 'Linked accounts' },
  claim: { kinds: { provider: 'the linked accounts' } },
  script: {
    kinds: { provider: 'Linked account' },
    errors: {
      IDENTITY_TAKEN: 'That account is already linked to another user here.',
      LINK_REQUIRED:
        'Sign in or register with your email first. Then link this provider on your account page.',
      PROVIDER_EMAIL_UNVERIFIED:
        'The provider has not verified your email. Sign in or register another way, then link it on your account page.',
      PROVIDER_REFUSED: 'The sign-in was cancelled, or the provider refused it.',
      PROVIDER_UNAVAILABLE:
        'The provider did not answer as it should. Try again later, or sign in another way.',
    },
    link: 'Link',
    unlink: 'Unlink',
    notLinked: 'Not linked',
  },
  events: {
    names: {
      'provider.added': 'Provider linked',
      'provider.removed': 'Provider unlinked',
    },
    sentences: {
      'provider.added': '{name} was linked to {subject}.',
      'provider.removed': '{actor} unlinked {name} from {account}.',
    },
    methods: { provider: 'Through a provider' },
  },
};

export const es: typeof en = {
  login: { continueWith: 'Continuar con' },
  account: { providers: 'Cuentas vinculadas' },
  claim: { kinds: { provider: 'las cuentas vinculadas' } },
  script: {
    kinds: { provider: 'Cuenta vinculada' },
    errors: {
      IDENTITY_TAKEN: 'Esa cuenta ya está vinculada a otro usuario.',
      LINK_REQUIRED:
        'Entra o regístrate antes con tu correo. Después vincula este proveedor en la página de tu cuenta.',
      PROVIDER_EMAIL_UNVERIFIED:
        'El proveedor no ha verificado tu correo. Entra o regístrate de otra forma, y después vincúlalo en la página de tu cuenta.',
      PROVIDER_REFUSED: 'Se canceló el inicio de sesión, o el proveedor lo rechazó.',
      PROVIDER_UNAVAILABLE:
        'El proveedor no respondió como debía. Inténtalo más tarde, o entra de otra forma.',
    },
    link: 'Vincular',
    unlink: 'Desvincular',
    notLinked: 'Sin vincular',
  },
  events: {
    names: {
      'provider.added': 'Proveedor vinculado',
      'provider.removed': 'Proveedor desvinculado',
    },
    sentences: {
      'provider.added': 'Se vinculó {name} a {subject}.',
      'provider.removed': '{actor} desvinculó {name} de {account}.',
    },
    methods: { provider: 'Con un proveedor' },
  },
};

export const apiEs = {
  'Go to a provider to sign in': 'Ir a un proveedor para entrar',
  'List the providers': 'Listar los proveedores',
  'Start to link a provider: send the browser to the url':
    'Empezar a vincular un proveedor: envía el navegador a la url',
  'The same, for a provider that posts a form':
    'Lo mismo, para un proveedor que envía un formulario',
  'Unlink a provider': 'Desvincular un proveedor',
  'Where the provider sends the browser back': 'Adonde el proveedor devuelve el navegador',
};
