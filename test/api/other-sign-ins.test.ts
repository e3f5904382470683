import { closingAfterEach, startApi, useApi } from '../support/api';
import { onBothStores } from '../support/stores';
import { claimsOf, cookieNames, PASSWORD, statusesOf, times } from '../support/visitor';

let users = 0;
const withPin = (fields = {}) => ({ username: `Till${++users}`, pin: '0042', ...fields });
const ways = ({ email, username, pin }) => [
  ['/api/sessions/login', { email, password: PASSWORD }],
  ['/api/auth/login', { email, password: PASSWORD }],
  ['/api/auth/login', { username: ` ${username.toUpperCase()} `, password: PASSWORD }],
  ['/auth/login', { name: username, pin }],
];

onBothStores((newStore) => {
  const api = useApi(newStore, { RATE_LIMIT: 'off' });
  const start = closingAfterEach(startApi);

  test('each way sets its own cookies, and its token opens every protected route', async () => {
    const lifetimes = [];
    for (const [path, body] of ways(await api.account(withPin()))) {
      const visitor = api.visitor();
      const { headers } = await visitor.post(path, body);
      lifetimes.push(
        headers['set-cookie'].map((line) => line.replace(/=.*Max-Age=(\d+).*/, ' $1')),
      );
      const bearer = api.visitor({ authorization: `bearer ${Object.values(visitor.cookies)[0]}` });
      const replies = [
        await visitor.current(),
        await visitor.get('/api/auth/profile'),
        await bearer.get('/api/users/me'),
      ];
      expect(statusesOf(replies)).toEqual([200, 200, 200]);
    }
    expect(lifetimes).toEqual([
      ['coderCookie 3600', 'refreshToken 2592000'],
      ['token 31536000'],
      ['session 86400'],
      ['accessToken 60', 'refreshToken 2592000'],
    ]);
  });

  test('a cookie keeps its full lifetime when the store is slow to take its session', async () => {
    const person = await api.account();
    const { sessions } = api.services.store;
    const insert = sessions.insert;
    jest.spyOn(sessions, 'insert').mockImplementationOnce((session) => {
      api.clock.advance(2000);
      return insert(session);
    });
    const { headers } = await api.visitor().post('/api/auth/login', person);
    expect(headers['set-cookie'][0]).toContain('Max-Age=31536000;');
  });

  test('/api/auth gives the profile and a one-hour bearer token that logout ends', async () => {
    const { id, email, username } = await api.account(withPin({ branch: 'North' }));
    const visitor = api.visitor();
    const { body } = await visitor.post('/api/auth/login', { email, password: PASSWORD });
    const user = {
      id,
      name: 'Ana García',
      email,
      username,
      role: 'user',
      accessLevel: 'user',
      initials: 'AG',
      theme: 'system',
      branch: 'North',
      avatar_url: null,
    };
    expect(body).toEqual({
      success: true,
      message: 'Login successful',
      user,
      token: expect.any(String),
    });
    const claims = claimsOf(body.token);
    expect([claims.id, claims.exp - claims.iat]).toEqual([id, 3600]);
    expect((await visitor.get('/api/auth/profile')).body).toEqual({ message: 'Logged in', user });
    expect((await visitor.delete('/api/auth/login')).body).toEqual({
      success: true,
      message: 'Logout successful',
    });
    expect(await api.visitor({ authorization: `Bearer ${body.token}` }).isSignedIn()).toBe(false);
    expect(
      (await visitor.post('/api/auth/login', { email: 'not an email', password: PASSWORD })).status,
    ).toBe(400);
  });

  test('no token is in a body that a page could read', async () => {
    const page = api.visitor({ origin: 'http://localhost:5173' });
    for (const [path, body] of [...ways(await api.account(withPin())), ['/auth/refresh']]) {
      const reply = await page.post(path, body);
      expect([reply.status, /eyJ|galleta_/.test(reply.text)]).toEqual([200, false]);
    }
  });

  test('a sign-in clears our other cookies, and leaves another application’s alone', async () => {
    const [web, byEmail] = ways(await api.account(withPin()));
    const visitor = api.visitor();
    visitor.cookies = { session: 'theirs' };
    await visitor.post(...web);
    expect(cookieNames(await visitor.post(...byEmail))).toEqual([
      'token',
      'coderCookie',
      'refreshToken',
    ]);
    expect(Object.keys(visitor.cookies)).toEqual(['session', 'token']);
    await visitor.delete('/api/auth/logout');
    expect(visitor.cookies).toEqual({ session: 'theirs' });
  });

  test('inactive accounts and roles outside LOGIN_ROLES cannot sign in by any route', async () => {
    const strict = await start({ ...newStore(), LOGIN_ROLES: 'admin' });
    const results = [];
    for (const fields of [
      { role: 'admin' },
      { role: 'admin', isActive: false },
      { role: 'user' },
    ]) {
      const person = await strict.account(withPin(fields));
      const attempts = [...ways(person), ['/api/sessions/unprotectedLogin', person]];
      results.push(
        (await Promise.all(attempts.map((attempt) => strict.visitor().post(...attempt)))).map(
          ({ status }) => status,
        ),
      );
    }
    expect(results).toEqual([
      times(5, () => 200),
      [403, 401, 401, 401, 403],
      [403, 401, 401, 401, 403],
    ]);
  });
});
