import type { Way } from './model';
import type { Scene } from './scene';

const PROVIDER = '/api/sessions/providers/google';
const VERDICTS = {
  SECOND_FACTOR_REQUIRED: 'asked for a factor',
  SECOND_FACTOR_SETUP_REQUIRED: 'let in to enrol',
};

export function verdictOf({ status, body, headers, text }) {
  if (status >= 500) throw new Error(`The server answered ${status}: ${text}`);
  if (status === 303) return headers.location === '/account' ? 'let in' : 'asked for a factor';
  return status < 300 ? 'let in' : (VERDICTS[body.code] ?? 'refused');
}

/** Without an email that the provider vouches for, only an identity that is linked gets in. */
export async function visitProvider({ provider }, visitor, sub, email?) {
  const { location } = (await visitor.get(PROVIDER)).headers;
  return visitor.get(
    provider.grant(location, { sub, email, email_verified: Boolean(email), hd: 'example.com' }),
  );
}

/** Shows a way in at its own door. `more` goes into the body. */
export function knock(
  { model, world, username }: Scene,
  { kind, secret }: Way,
  visitor,
  more = {},
) {
  const { name: email } = model.address;
  const doors = {
    password: () => visitor.post('/api/sessions/login', { email, password: secret, ...more }),
    pin: () => visitor.post('/auth/login', { name: username, pin: secret, ...more }),
    passkey: () => secret.authenticator.signIn(visitor),
    provider: () => visitProvider(world, visitor, secret),
    key: () => visitor.get('/api/sessions/current', { authorization: `Bearer ${secret}` }),
    session: () => secret.copy(visitor.server).current(),
    'sign-in code': () => visitor.post('/api/sessions/email-login', { ...secret, ...more }),
    'reset link': () => visitor.post('/api/auth/resetPassword', { ...secret, ...more }),
    'verify link': () => visitor.post('/api/auth/verifyEmail', { ...secret, ...more }),
    'new-address link': () => doors['verify link'](),
  };
  return doors[kind]();
}

/** Someone who shows this session or key to an instance. */
export const visitorOf = ({ kind, secret }: Way, instance) =>
  kind === 'key' ? instance.visitor({ authorization: `Bearer ${secret}` }) : secret.copy(instance);

export const refresh = ({ by }: Way, visitor) =>
  visitor.post(by.kind === 'pin' ? '/auth/refresh' : '/api/sessions/refresh');
