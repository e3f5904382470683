// THIS FILE IS THE LESSON, NOT AN EXAMPLE TO FOLLOW. Each mistake in it is made on purpose.
import cookieParser from 'cookie-parser';
import { createHmac } from 'node:crypto';
import { promisify } from 'node:util';
import { z } from 'zod';
import type { Config } from '../config/config';
import type { Call } from '../controllers/call';
import { sendMessage, sendPayload } from '../controllers/reply';
import type { Enter, SessionCookies } from '../controllers/session-cookies';
import { message, payload } from '../dto/envelopes';
import { emailLogin, type EmailLogin } from '../dto/input';
import { ApiError, propertyOf } from '../errors';
import { HOUR, toSeconds, type Clock } from '../lib/clock';
import type { CookieJar } from '../middleware/cookie-jar';
import { get, LOGIN_ERRORS, post, type Route } from '../routes/route';
import { mustEnrol } from '../services/sessions/standing';
import { TokenSigner } from '../services/sessions/token-signer';
import { byEmail, type PasswordCheck } from '../services/sign-in/password-check';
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

interface Uses {
  passwords: PasswordCheck;
  signIn: SignIn;
  secrets: [string, ...string[]];
  clock: Clock;
  config: Config;
  jar: CookieJar;
  cookies: SessionCookies;
}

export function unsafeDemo({ passwords, signIn, secrets, clock, config, jar, cookies }: Uses): {
  routes: Route[];
  enter: Enter;
} {
  const [secret, ...previous] = secrets;
  const signer = new TokenSigner(
    [unsafeKeyFrom(secret), ...previous.map(unsafeKeyFrom)],
    [AUDIENCE],
  );
  const parseCookies = promisify(cookieParser());

  async function login(call: Call<EmailLogin>): Promise<void> {
    await enter(call, await passwords.check(byEmail(call.input), call.client));
  }

  async function enter({ res, client }: Call, proof: Proof): Promise<void> {
    if (mustEnrol(proof.user, config)) throw new ApiError('SECOND_FACTOR_SETUP_REQUIRED');
    await cookies.pausing(res, signIn.admitWithoutSession(proof, client));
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
    jar.set(res, { name: COOKIE, value: token, lifetime: HOUR }, { httpOnly: false });
    sendMessage(res, 'Unprotected Logged in');
  }

  async function current({ req, res }: Call): Promise<void> {
    await parseCookies(req, res);
    const token: unknown = req.cookies[jar.nameOf(COOKIE)];
    const claims = typeof token === 'string' ? signer.read(token) : undefined;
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
  };
  const routes = [
    get('/api/sessions/unprotectedLogin', unsafeLogin),
    post('/api/sessions/unprotectedLogin', unsafeLogin),
    get('/api/sessions/unprotectedCurrent', {
      summary: 'What unprotectedCookie holds, password hash included',
      reply: payload(leakedRecord),
      errors: ['UNAUTHORIZED', 'TOKEN_EXPIRED'],
      handle: current,
    }),
  ];
  return { routes, enter };
}
