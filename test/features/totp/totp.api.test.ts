import { MINUTE } from '../../../src/lib/clock';
import { closingAfterEach, PRODUCTION, startApi, useApi } from '../../support/api';
import { codeAt, current_password, TOTP_PATH, withTotp } from '../../support/factors';
import { startHost } from '../../support/host';
import { operationsOf } from '../../support/openapi';
import { startSmtp } from '../../support/smtp';
import { newEmbeddedStore, onBothStores } from '../../support/stores';
import {
  claimsOf,
  cookieNames,
  newPerson,
  PASSWORD,
  signUp,
  times,
  Visitor,
} from '../../support/visitor';

const ANSWER = '/api/sessions/second-factor';
const [start, host, startMail] = [startApi, startHost, startSmtp].map(closingAfterEach);

onBothStores((newStore) => {
  const api = useApi(newStore, {
    TRUST_PROXY: 1,
    EMAIL_SIGN_IN: 'on',
    PROVIDERS: 'github',
    PROVIDER_GITHUB_CLIENT_ID: 'id',
    PROVIDER_GITHUB_ISSUER: 'http://127.0.0.1:1',
  });
  const enrolled = async (fields?) => withTotp(await api.signedIn(fields));
  const logIn = ({ person }, code, visitor = api.visitor()) =>
    visitor.post('/api/sessions/login', { ...person, code });
  async function challenged(ana, headers?) {
    const visitor = api.visitor(headers);
    expect((await logIn(ana, undefined, visitor)).body.code).toBe('SECOND_FACTOR_REQUIRED');
    return visitor;
  }

  test('no route gives a session or a token for anything short of the second factor', async () => {
    const ana = await enrolled({ username: 'walker', pin: '1234' });
    const { email } = ana.person;
    const known = { password: PASSWORD, name: 'walker', pin: '1234' };
    const challengers = new Set();
    for (const { method, path } of operationsOf(api.openApi)) {
      for (const body of [
        { ...known, email },
        { ...known, username: 'walker' },
      ]) {
        const visitor = await challenged(ana);
        // The challenge is also offered in every place where a token would be taken.
        const { galleta_challenge: token } = visitor.cookies;
        Object.assign(visitor.cookies, { coderCookie: token, refreshToken: token });
        const url = `${path.replace(/\{\w+\}/g, ana.id)}?${new URLSearchParams(body)}`;
        const reply = await visitor.send(
          method,
          url,
          { ...body, token, refreshToken: token },
          { authorization: `Bearer ${token}` },
        );
        const given = (reply.headers['set-cookie'] ?? []).filter(
          (line) => !/^(galleta_challenge=|\w+=;)/.test(line),
        );
        expect([path, given, /eyJ|galleta_[\da-f]{24}/.test(reply.text)]).toEqual([
          path,
          [],
          false,
        ]);
        if (reply.body.code === 'SECOND_FACTOR_REQUIRED') challengers.add(path);
      }
    }
    expect([...challengers].sort()).toEqual([
      '/api/auth/login',
      '/api/sessions/login',
      '/api/sessions/unprotectedLogin',
      '/auth/login',
    ]);
    expect(await api.services.store.sessions.listByUser(ana.id, { limit: 9 })).toHaveLength(1);
  });

  test('every sign-in takes the code at once or afterwards, and answers alike', async () => {
    const ana = await enrolled({ username: 'alike', pin: '1234' });
    const shapeOf = (reply) => [
      reply.status,
      Object.keys(reply.body),
      reply.body.message,
      cookieNames(reply).filter((name) => name !== 'galleta_challenge'),
    ];
    for (const [path, body] of [
      ['/api/sessions/login', ana.person],
      ['/api/sessions/unprotectedLogin', ana.person],
      ['/api/auth/login', ana.person],
      ['/api/auth/login', { username: 'alike', password: PASSWORD }],
      ['/auth/login', { name: 'alike', pin: '1234' }],
    ]) {
      const atOnce = await api.visitor().post(path, { ...body, code: ana.nextCode() });
      const visitor = api.visitor();
      await visitor.post(path, body);
      expect(shapeOf(await visitor.post(ANSWER, { code: ana.nextCode() }))).toEqual(
        shapeOf(atOnce),
      );
      expect([atOnce.status, await visitor.isSignedIn()]).toEqual([
        200,
        !path.includes('unprotected'),
      ]);
    }
  });

  test('it is on only after a first right code, from the same session, which ends the others', async () => {
    const ana = await api.signedIn();
    expect((await ana.post(TOTP_PATH, { current_password: 'wrong' })).status).toBe(400);
    const { secret } = (await ana.post(TOTP_PATH, { current_password })).body.payload;
    const other = api.visitor();
    expect((await other.login(ana.person)).status).toBe(200);
    const code = codeAt(secret, api.clock.now());
    expect([
      (await ana.put(TOTP_PATH, { code: 'wrong' })).status,
      (await other.put(TOTP_PATH, { code })).status,
    ]).toEqual([401, 409]);
    const { recoveryCodes } = (await ana.put(TOTP_PATH, { code })).body.payload;
    expect([new Set(recoveryCodes).size, await ana.isSignedIn(), await other.isSignedIn()]).toEqual(
      [10, true, false],
    );
    expect((await logIn(ana, code)).body.code).toBe('INVALID_CODE');
    const stored = JSON.stringify([
      await api.services.accounts.get(ana.id),
      await api.services.store.audit.list({ limit: 99 }),
      api.log,
    ]);
    for (const text of [secret, recoveryCodes[0], recoveryCodes[0].replaceAll('-', '')])
      expect(stored).not.toContain(text);
  });

  test('a code may be one step off, and is taken as people type it', async () => {
    const ana = await enrolled();
    // To the start of a step, so that none ends while the test runs.
    api.clock.advance(10 * MINUTE - (api.clock.now() % 30_000));
    const [early, before, now, after, late] = [-2, -1, 0, 1, 2].map((steps) =>
      codeAt(ana.secret, api.clock.now() + steps * 30_000),
    );
    const wide = now.replace(/\d/g, (digit) => String.fromCharCode(0xff10 + Number(digit)));
    const statuses = [];
    for (const code of [
      early,
      late,
      ` ${before.slice(0, 3)}\u00a0${before.slice(3)}\n`,
      wide,
      Number(after),
      now,
      ana.recoveryCodes[0].toUpperCase().replaceAll('-', ' '),
    ]) {
      statuses.push((await logIn(ana, code)).status);
    }
    expect(statuses).toEqual([401, 401, 200, 200, 200, 401, 200]);
  });

  test('a step, a recovery code and a challenge each work once, also in parallel on two instances', async () => {
    const ana = await enrolled();
    const second = await start(api.settings);
    const atBoth = async (send) =>
      (await Promise.all(times(4, (n) => send(n % 2 ? second : api, n)))).filter(({ ok }) => ok)
        .length;
    const codes = [ana.nextCode(), ana.recoveryCodes[0]];
    second.clock.advance(api.clock.now() - second.clock.now());
    for (const code of codes)
      expect(await atBoth((server) => logIn(ana, code, server.visitor()))).toBe(1);
    const visitor = await challenged(ana);
    expect(
      await atBoth((server, n) =>
        visitor.copy(server).post(ANSWER, { code: ana.recoveryCodes[n + 1] }),
      ),
    ).toBe(1);
  });

  test('a challenge dies after five minutes, five guesses, or a change of password', async () => {
    const ana = await enrolled();
    const ends = [
      () => api.clock.advance(5 * MINUTE),
      (visitor) => Promise.all(times(5, () => visitor.post(ANSWER, { code: 'wrong' }))),
      () => ana.put('/api/users/me/password', { current_password, password: PASSWORD }),
    ];
    for (const end of ends) {
      const visitor = await challenged(ana);
      await end(visitor);
      expect((await visitor.post(ANSWER, { code: ana.nextCode() })).body.code).toBe(
        'INVALID_CHALLENGE',
      );
    }
  });

  test('guesses are capped across addresses, and right passwords renew nothing', async () => {
    const ana = await enrolled();
    const guesses = async () =>
      (
        await Promise.all(
          times(12, (n) => logIn(ana, 'wrong', api.visitor({ 'x-forwarded-for': `192.0.2.${n}` }))),
        )
      ).filter(({ status }) => status === 401).length;
    const answered = [];
    for (let round = 0; round < 4; round++) {
      answered.push(await guesses());
      expect((await (await challenged(ana)).post(ANSWER, { code: ana.nextCode() })).status).toBe(
        429,
      );
      api.clock.advance(15 * MINUTE);
    }
    expect(answered).toEqual([10, 10, 10, 0]);
    expect((await logIn(ana, ana.recoveryCodes[0])).status).toBe(200);
  });

  test('changing it needs the password and a code, and new recovery codes end the old', async () => {
    const ana = await enrolled({ username: 'changer', pin: '1234' });
    const terminal = api.visitor();
    await terminal.post('/auth/login', { name: 'changer', pin: '1234', code: ana.nextCode() });
    for (const [method, path] of [
      ['post', TOTP_PATH],
      ['delete', TOTP_PATH],
      ['post', `${TOTP_PATH}/recovery-codes`],
      ['post', '/api/users/me/passkeys/options'],
    ]) {
      const code = ana.recoveryCodes[0];
      const replies = [
        await ana.send(method, path, { code }),
        await ana.send(method, path, { current_password }),
        await terminal.send(method, path, { current_password, code }),
      ];
      expect(replies.map(({ status }) => status)).toEqual([400, 401, 403]);
    }
    const { body } = await ana.post(`${TOTP_PATH}/recovery-codes`, {
      current_password,
      code: ana.nextCode(),
    });
    expect((await logIn(ana, ana.recoveryCodes[1])).status).toBe(401);
    await ana.delete(TOTP_PATH, { current_password, code: body.payload.recoveryCodes[0] });
    expect((await logIn(ana)).status).toBe(200);
    const events = await api.services.store.audit.list({ userId: ana.id, limit: 99 });
    expect(
      events.map(({ action }) => action).filter((action) => /totp|recovery/.test(action)),
    ).toEqual(['totp.disabled', 'recovery_code.used', 'recovery_codes.replaced', 'totp.enabled']);
  });

  test('an administrator clears a lost factor, but not their own, nor an admin’s', async () => {
    const [ana, admin, manager] = [
      await enrolled(),
      await enrolled({ role: 'admin' }),
      await api.signedIn({ permissions: { MANAGE_USERS: true } }),
    ];
    const clear = async (by, { id }) => (await by.delete(`/api/users/${id}/factors`)).status;
    expect([
      await clear(admin, admin),
      await clear(manager, admin),
      await clear(manager, ana),
    ]).toEqual([403, 403, 200]);
    expect([await ana.isSignedIn(), (await logIn(ana)).status]).toEqual([false, 200]);
  });
});

test('auth.signIn stops for the second factor', async () => {
  const app = await host(newEmbeddedStore(), (express, auth) =>
    express
      .use(auth.router)
      .get('/as/:id', async (req, res) => res.send(await auth.signIn(req, res, req.params.id))),
  );
  const [ana, visitor] = [await withTotp(await signUp(app)), new Visitor(app)];
  expect([(await visitor.get(`/as/${ana.id}`)).text, await visitor.isSignedIn()]).toEqual([
    'second-factor',
    false,
  ]);
  await visitor.post(ANSWER, { code: ana.recoveryCodes[0] });
  expect(await visitor.isSignedIn()).toBe(true);
});

test('a reset leaves TOTP on, and the owner is mailed of each change, at the old address too', async () => {
  const smtp = await startMail();
  const api = await start({ ...newEmbeddedStore(), SMTP_URL: smtp.url });
  const ana = await withTotp(await api.signedIn());
  const [old, { email }] = [ana.person.email, newPerson()];
  await smtp.take(old, /ways to sign in/);
  await ana.put('/api/users/me', { email, current_password });
  for (const address of [old, email]) await smtp.take(address, /email was changed/);
  await ana.post('/api/auth/requestPassword', { email });
  const reset = await ana.post('/api/auth/resetPassword', {
    token: (await smtp.take(email)).token,
    password: PASSWORD,
  });
  await smtp.take(email, /password was changed/);
  expect([cookieNames(reset), (await ana.login({ email })).body.code]).toEqual([
    [],
    'SECOND_FACTOR_REQUIRED',
  ]);
});

test('a missing or wrong key lets nobody in, recovery codes still work, and JWT_SECRET is free to change', async () => {
  const [first, second] = ['1', '2'].map((digit) => digit.repeat(32));
  const settings = { ...newEmbeddedStore(), ...PRODUCTION };
  const ana = await withTotp(
    await (await start({ ...settings, ENCRYPTION_KEY: first })).signedIn(),
  );
  const code = codeAt(ana.secret, Date.now() + 30_000);
  const logIn = async (api, code) =>
    (await api.visitor().post('/api/sessions/login', { ...ana.person, code })).status;
  for (const [n, ENCRYPTION_KEY] of ['', second].entries()) {
    const api = await start({ ...settings, ENCRYPTION_KEY });
    expect([
      await logIn(api),
      await logIn(api, code),
      await logIn(api, ana.recoveryCodes[n]),
    ]).toEqual([401, 403, 200]);
    expect(api.log.join()).toContain('ENCRYPTION_PREVIOUS_KEYS');
    if (!ENCRYPTION_KEY)
      expect(
        (await (await api.signedIn()).post(TOTP_PATH, { current_password })).body.error,
      ).toContain('ENCRYPTION_KEY is not set');
  }
  const rotated = await start({
    ...settings,
    JWT_SECRET: '3'.repeat(32),
    ENCRYPTION_KEY: second,
    ENCRYPTION_PREVIOUS_KEYS: first,
  });
  expect(await logIn(rotated, code)).toBe(200);
});

test('with SECOND_FACTOR_ROLES, such a user without a factor can only enrol', async () => {
  const api = await start({ ...newEmbeddedStore(), SECOND_FACTOR_ROLES: 'admin' });
  const admin = await api.signedIn({ role: 'admin' });
  expect(claimsOf(admin.cookies.coderCookie).aud).toBe('galleta:enrol');
  const open = [];
  for (const { method, path } of operationsOf(api.openApi).filter(
    ({ operation }) => operation.security.length > 0,
  )) {
    const { body } = await admin.send(method, path.replace(/\{\w+\}/g, admin.id));
    if (body.code !== 'SECOND_FACTOR_SETUP_REQUIRED') open.push(path);
  }
  expect(open.filter((path) => !/\/me\/(totp|passkeys)/.test(path))).toEqual(['/api/users/me']);
  expect((await admin.post('/api/sessions/unprotectedLogin', admin.person)).status).toBe(403);
  expect((await admin.get('/admin/users')).headers.location).toBe('/account?next=%2Fadmin%2Fusers');
  await withTotp(admin);
  expect((await admin.get('/api/users')).status).toBe(200);
  expect(await (await api.signedIn()).isSignedIn()).toBe(true);
});

describe('a set-up that is pending', () => {
  const api = useApi(newEmbeddedStore);
  const begin = async (visitor) =>
    (await visitor.post(TOTP_PATH, { current_password })).body.payload;

  test('keeps its secret in its own session, until it lapses or is finished', async () => {
    const [ana, elsewhere] = [await api.signedIn(), api.visitor()];
    await elsewhere.login(ana.person);
    const theirs = await begin(elsewhere);
    const [first, second] = await Promise.all([begin(ana), begin(ana)]);
    expect([second, await begin(ana)]).toEqual([first, first]);
    api.clock.advance(15 * MINUTE);
    const { secret } = await begin(ana);
    await begin(ana);
    const [code] = (await ana.put(TOTP_PATH, { code: codeAt(secret, api.clock.now()) })).body
      .payload.recoveryCodes;
    const anew = (await ana.post(TOTP_PATH, { current_password, code })).body.payload;
    expect(new Set([theirs.secret, first.secret, secret, anew.secret]).size).toBe(4);
  });
});
