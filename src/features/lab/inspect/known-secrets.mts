const WORDS = `secret secreto secreta secretkey secret-key secret_key secretKey secretOrKey
  jwtsecret jwt-secret jwt_secret jwtSecret jwtkey jwtSecretKey jwt_secret_key jwtPrivateKey jwt
  mysecret my-secret my_secret mySecret mysecretkey my-secret-key my_secret_key mySecretKey
  supersecret super-secret superSecret supersecretkey topsecret top_secret s3cr3t
  your-secret your_secret your-secret-key your_secret_key your_jwt_secret your-jwt-secret
  your-256-bit-secret your-384-bit-secret your-512-bit-secret a-string-secret-at-least-256-bits-long
  shhhhh shhhhhhared-secret changeme change-me password privatekey privateKey private_key
  token tokenSecret token_secret tokenSecretJWT key test admin qwerty 1234 12345 123456 12345678
  coder coderSecret CoderSecret coderhouse CoderHouse coderKey CoderKeyQueFuncionaComoUnSecret
  clave claveSecreta clave_secreta clavesecreta miClaveSecreta mi_clave_secreta miSecreto mi_secreto
  palabraSecreta palabra_secreta firma undefined null`.split(/\s+/);

/** What tutorials, READMEs and unset variables sign with. */
export const KNOWN_SECRETS = [
  ...new Set([
    '',
    'keyboard cat',
    ...WORDS.flatMap((word) => [word, word.toLowerCase(), word.toUpperCase(), `${word}123`]),
  ]),
];
