// THIS FILE IS THE LESSON, NOT AN EXAMPLE TO FOLLOW. Each mistake in it is made on purpose.

import { createHmac } from 'node:crypto';
import { z } from 'zod';
import type { Config } from '../config/config';
import type { Call } from '../controllers/call';
import type { ChallengeCookie } from '../controllers/challenge-cookie';
import { sendMessage, sendPayload } from '../controllers/reply';
import { message, payload } from '../dto/envelopes';
import { emailLogin, type EmailLogin } from '../dto/input';
import { ApiError, propertyOf } from '../errors';
import { HOUR, toSeconds, type Clock } from '../lib/clock';
import type { Cookies } from '../middleware/cookies';
import { get, LOGIN_ERRORS, post, type Route } from '../routes/route';
import { TokenSigner } from '../services/sessions/token-signer';
import { mustEnrol } from '../services/sessions/validity';
import type { PasswordCheck } from '../services/sign-in/password-check';
import type { Proof } from '../services/sign-in/proof';
import type { SignIn } from '../services/sign-in/sign-in';

const COOKIE = 'unprotectedCookie';
const AUDIENCE = 'galleta:unsafe-demo';

const leakedRecord = z.object({
  _id: z.string(),
  first_name: z.string(),
  last_name: z.string(),
  email: z.string(),
  password: z.string(),
  role: z.string(),
  pets: z.unknown(),
});

const withPlainIds = (stored: unknown): unknown =>
  JSON.parse(JSON.stringify(stored, (_key, value: unknown) => propertyOf(value, '$oid') ?? value));

// A key and an audience of its own, so that this token opens nothing else.
const unsafeKeyFrom = (secret: string): string =>
  createHmac('sha256', secret).update(AUDIENCE).digest('hex');

interface Dependencies {
  passwords: PasswordCheck;
  signIn: SignIn;
  secrets: [string, ...string[]];
  clock: Clock;
  config: Config;
  cookies: Cookies;
  challengeCookie: ChallengeCookie;
}

export function unsafeRoutes({
  passwords,
  signIn,
  secrets,
  clock,
  config,
  cookies,
  challengeCookie,
}: Dependencies): Route[] {
  const [secret, ...previous] = secrets;
  const signer = new TokenSigner(
    [unsafeKeyFrom(secret), ...previous.map(unsafeKeyFrom)],
    [AUDIENCE],
  );

  async function login(call: Call<EmailLogin>): Promise<void> {
    const { email, password, code } = call.input;
    const user = await passwords.check({ field: 'email', value: email }, password, call.client);
    await finishLogin(call, { user, method: 'password', code });
  }

  async function finishLogin({ res, client }: Call, proof: Proof): Promise<void> {
    if (mustEnrol(proof.user, config)) throw new ApiError('SECOND_FACTOR_SETUP_REQUIRED');
    await challengeCookie.during(res, signIn.admitWithoutSession(proof, client));
    const { id, first_name, last_name, email, passwordHash, role, extra } = proof.user;
    // Mistake: the stored record goes into the token, and anyone can read a token.
    const record = {
      _id: id,
      first_name,
      last_name,
      email,
      password: passwordHash,
      role,
      pets: withPlainIds(extra.pets ?? []),
    };
    // Mistake: it names no stored session, so nothing can take it back.
    const iat = toSeconds(clock.now());
    const token = signer.sign({ ...record, iat, exp: iat + toSeconds(HOUR) });
    // Mistake: without HttpOnly, any script on the page can read the cookie.
    cookies.set(res, { name: COOKIE, value: token, lifetime: HOUR }, { httpOnly: false });
    sendMessage(res, 'Unprotected Logged in');
  }

  function current({ req, res }: Call): void {
    const [token] = cookies.read(req, [COOKIE]);
    const claims = token && signer.read(token);
    if (!claims) throw new ApiError('UNAUTHORIZED');
    if (claims.exp <= toSeconds(clock.now())) throw new ApiError('TOKEN_EXPIRED');
    sendPayload(res, leakedRecord.parse(claims));
  }

  const unsafeLogin = {
    summary: 'Log in unsafely: sets unprotectedCookie',
    input: emailLogin,
    // Mistake: a password in a URL ends up in histories and in the logs of proxies.
    from: 'query or body' as const,
    changesState: true,
    reply: message,
    errors: LOGIN_ERRORS,
    handle: login,
    resumes: { unsafe: finishLogin },
  };
  return [
    get('/api/sessions/unprotectedLogin', unsafeLogin),
    post('/api/sessions/unprotectedLogin', unsafeLogin),
    get('/api/sessions/unprotectedCurrent', {
      summary: 'What unprotectedCookie holds, password hash included',
      reply: payload(leakedRecord),
      errors: ['UNAUTHORIZED', 'TOKEN_EXPIRED'],
      handle: current,
    }),
  ];
}
