export const en = {
  field: { pin: 'PIN', pinHint: '4 to 12 digits.' },
  account: {
    pinLead: 'For shared terminals, together with your username.',
    setPin: 'Set PIN',
    removePin: 'Remove PIN',
  },
  claim: { kinds: { pin: 'the PIN' } },
  script: {
    kinds: { pin: 'PIN' },
    errors: {
      pin: 'Use 4 to 12 digits.',
      pinNeedsName: 'A PIN works only together with a username.',
    },
    pin_none: 'No PIN',
    pin_set: 'PIN set',
    pin_locked: 'Off after too many wrong tries',
  },
  events: {
    names: {
      'pin.changed': 'PIN changed',
      'pin.locked': 'PIN locked',
    },
    sentences: {
      'pin.changed': '{actor} set the PIN of {account}.',
      'pin.changed.undone': '{actor} removed the PIN of {account}.',
      'pin.locked': 'The PIN of {subject} was turned off after too many wrong tries.',
    },
    methods: { pin: 'With a PIN' },
  },
};

export const es: typeof en = {
  field: { pin: 'PIN', pinHint: 'De 4 a 12 dígitos.' },
  account: {
    pinLead: 'Para terminales compartidas, junto con tu nombre de usuario.',
    setPin: 'Guardar PIN',
    removePin: 'Quitar PIN',
  },
  claim: { kinds: { pin: 'el PIN' } },
  script: {
    kinds: { pin: 'PIN' },
    errors: {
      pin: 'Usa de 4 a 12 dígitos.',
      pinNeedsName: 'Un PIN solo funciona junto con un nombre de usuario.',
    },
    pin_none: 'Sin PIN',
    pin_set: 'PIN activo',
    pin_locked: 'Bloqueado por demasiados intentos',
  },
  events: {
    names: {
      'pin.changed': 'PIN cambiado',
      'pin.locked': 'PIN bloqueado',
    },
    sentences: {
      'pin.changed': '{actor} estableció el PIN de {account}.',
      'pin.changed.undone': '{actor} quitó el PIN de {account}.',
      'pin.locked': 'El PIN de {subject} se desactivó tras demasiados fallos.',
    },
    methods: { pin: 'Con PIN' },
  },
};

export const apiEs = {
  'End the session that either token names': 'Cerrar la sesión de cualquiera de los dos tokens',
  'Log in by username and PIN: sets accessToken and refreshToken':
    'Entrar con nombre de usuario y PIN: crea accessToken y refreshToken',
  'Set my PIN, or remove it with null': 'Poner mi PIN, o quitarlo con null',
  Terminals: 'Terminales',
  'Sign-in by PIN on a shared terminal': 'Entrada con PIN en un terminal compartido',
};
