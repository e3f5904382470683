import type { inspectEn } from './inspect-en';

const id = 'Qué usuario es, para que el servidor lo busque.';
const name = 'Para mostrar. Cualquiera que tenga el token puede leerlo.';
const role = 'Lo que el usuario puede hacer. No cambia hasta que el token caduca.';
const mongoose = 'Datos internos de Mongoose. Aquí no significan nada.';

export const inspectEs: typeof inspectEn = {
  header: 'Cabecera',
  payload: 'Contenido',
  serious: 'Grave',
  warning: 'Aviso',
  note: 'Nota',
  mend: 'Cómo arreglarlo:',
  clean:
    'No se encontró nada. Un token no muestra si tu servidor lo verifica, ni si puede anularlo antes de tiempo.',
  valid: 'La firma es válida.',
  invalid: 'La firma no es válida.',
  unchecked: 'La firma no se comprobó con tu clave.',
  bytes: '{count} bytes',
  errors: {
    tooLong: 'Es demasiado: los límites son 100.000 caracteres y diez tokens.',
    noToken: 'Ahí no hay ningún JWT. Tiene tres partes unidas por puntos y suele empezar por eyJ.',
    broken: 'El token está cortado, o su contenido no es un objeto JSON. Cópialo entero otra vez.',
    encrypted: 'Es un token cifrado, un JWE. Solo la clave de su dueño puede leerlo.',
    notJson: 'Esto aún no es un objeto JSON.',
    badKey:
      'Esa clave no sirve para este algoritmo. Usa PEM (BEGIN PUBLIC KEY, o BEGIN PRIVATE KEY para firmar), un JWK o un conjunto de claves.',
    wrongKey: 'Este algoritmo usa un secreto compartido, y eso es una clave PEM.',
    algorithm:
      'Ese alg no se puede firmar ni verificar aquí. Usa HS, RS, PS o ES con 256, 384 o 512, o EdDSA.',
    insecurePage:
      'Los navegadores solo manejan claves públicas en https o localhost. Usa galleta inspect --key-file.',
  },
  claims: {
    alg: 'Cómo está firmado. HS usa un secreto compartido; RS, PS y ES usan un par de claves.',
    typ: 'El tipo de token.',
    kid: 'Cuál de las claves del emisor lo firmó.',
    iss: 'Emisor: quién lo creó.',
    sub: 'Sujeto: de quién habla.',
    aud: 'Audiencia: quién debe aceptarlo. Los demás deben rechazarlo.',
    exp: 'Cuándo caduca, en segundos desde 1970.',
    nbf: 'No antes de: cuándo empieza a valer.',
    iat: 'Cuándo se emitió, en segundos desde 1970.',
    jti: 'El id de este token, con el que un servidor puede revocarlo.',
    sid: 'La sesión guardada que lo respalda. Al cerrarla, el token muere.',
    azp: 'La aplicación para la que se emitió.',
    nonce: 'Lo ata a una sola petición de inicio de sesión.',
    auth_time: 'Cuándo inició sesión el usuario por última vez.',
    scope: role,
    role,
    roles: role,
    _id: id,
    id,
    userId: id,
    name,
    first_name: name,
    last_name: name,
    email: name,
    username: name,
    password: 'Esto nunca va en un token, con hash o sin él.',
    user: 'Un objeto tuyo. Cada uno de sus campos también es público.',
    _doc: 'El registro guardado, tal como lo tiene Mongoose.',
    __v: mongoose,
    $__: mongoose,
    $isNew: mongoose,
    other: 'Un dato tuyo. Déjalo solo si cada petición lo necesita.',
  },
  rules: {
    unsigned: {
      title: 'No está firmado',
      why: 'Con alg: none o sin firma, cualquiera puede escribir un token que diga lo que quiera.',
      mend: "Fírmalo, y nombra el algoritmo al comprobarlo: jwt.verify(token, secret, { algorithms: ['HS256'] }).",
    },
    knownSecret: {
      title: 'Está firmado con el conocido secreto {what}',
      why: 'Ese secreto aparece en tutoriales y listas de palabras. Quien lo pruebe podrá entrar como cualquier usuario.',
      mend: 'Crea uno con openssl rand -hex 32 y guárdalo en una variable de entorno, fuera de git.',
    },
    badSignature: {
      title: 'La firma no coincide con tu clave',
      why: 'El token cambió después de firmarse, o lo firmó otra clave. Un servidor debe rechazarlo.',
      mend: 'Mira si la clave tiene espacios o comillas de más, o firma el token de nuevo.',
    },
    hash: {
      title: 'Contiene el hash de una contraseña: {what}',
      why: 'Quien vea el token puede probar contraseñas contra el hash sin conexión y sin límite.',
      mend: 'Firma un DTO con solo lo necesario: { _id, name, email, role }.',
    },
    secret: {
      title: 'Contiene un secreto: {what}',
      why: 'El contenido va codificado, no cifrado. Lo puede leer cualquier registro, proxy o script por el que pase.',
      mend: 'Deja ese valor en el servidor, y cámbialo si este token ya se usó.',
    },
    document: {
      title: 'Contiene un documento entero de Mongoose: {what}',
      why: 'Cada campo que añadas al modelo se filtrará también, y hará más grande cada petición.',
      mend: 'Elige los campos por su nombre. No firmes { ...user }, { user } ni user.toObject().',
    },
    noExpiry: {
      title: 'No caduca nunca',
      why: 'Una copia robada sirve para siempre. El maxAge de la cookie solo obliga a un navegador honrado.',
      mend: "jwt.sign(dto, secret, { expiresIn: '1h' }).",
    },
    milliseconds: {
      title: 'Una fecha está en milisegundos: {what}',
      why: 'Un JWT cuenta segundos, así que un servidor la sitúa dentro de miles de años.',
      mend: 'Usa expiresIn y deja que la biblioteca ponga las fechas, o escribe Math.floor(Date.now() / 1000).',
    },
    badTime: {
      title: 'Una fecha no es un número: {what}',
      why: 'Unas bibliotecas rechazan un token así, y otras se saltan la comprobación.',
      mend: 'Usa expiresIn, o da segundos enteros desde 1970.',
    },
    tooLarge: {
      title: 'Es demasiado grande para una cookie: {what} bytes',
      why: 'Los navegadores descartan sin avisar una cookie de más de 4096 bytes: el login parece funcionar y luego falla.',
      mend: 'Quita listas como el carrito o las mascotas, y búscalas por el id del usuario.',
    },
    noHttpOnly: {
      title: 'A la cookie le falta HttpOnly',
      why: 'Cualquier script de la página, incluso uno inyectado, puede leerla en document.cookie.',
      mend: 'res.cookie(name, token, { httpOnly: true }).',
    },
    shortSecret: {
      title: 'El secreto tiene menos de 32 bytes',
      why: 'Basta un token para adivinar un secreto corto sin conexión.',
      mend: 'Crea uno con openssl rand -hex 32.',
    },
    longLife: {
      title: 'Dura {what} días',
      why: 'Una copia robada dura lo mismo. Como número, expiresIn cuenta segundos y no milisegundos.',
      mend: "Usa expiresIn: '1h', y un token de renovación para mantener la sesión.",
    },
    noSecure: {
      title: 'A la cookie le falta Secure',
      why: 'Los navegadores también la enviarán por http, donde la red puede leerla. En localhost no importa.',
      mend: 'Pon secure: true en producción.',
    },
    noSameSite: {
      title: 'A la cookie le falta SameSite',
      why: 'Algunos navegadores la envían entonces con un formulario que otro sitio mande al tuyo.',
      mend: "Pon sameSite: 'lax'.",
    },
    expired: {
      title: 'Ha caducado',
      why: 'Un servidor ya debe rechazarlo. Así es como debe ser.',
      mend: 'Inicia sesión otra vez para tener uno nuevo.',
    },
  },
};
