import bcrypt from 'bcrypt';
import { HOUR } from '../../src/lib/clock';
import { useApi } from '../support/api';
import { onBothStores } from '../support/stores';
import { claimsOf, PASSWORD, signUp } from '../support/visitor';

const LOGIN = '/api/sessions/unprotectedLogin';
const CURRENT = '/api/sessions/unprotectedCurrent';

onBothStores((newStore) => {
  const api = useApi(newStore);

  test.each([
    [
      'GET with a query',
      (visitor, fields) => visitor.get(`${LOGIN}?${new URLSearchParams(fields)}`),
    ],
    ['GET with a body', (visitor, fields) => visitor.send('get', LOGIN, fields)],
    ['POST', (visitor, fields) => visitor.post(LOGIN, fields)],
  ])('%s leaks the real hash, in a cookie that scripts can read', async (_name, login) => {
    const { email, id } = await api.account({ pin: '1234' });
    const visitor = api.visitor();
    const reply = await login(visitor, { email, password: PASSWORD });
    expect(reply.body.message).toBe('Unprotected Logged in');
    expect(reply.headers['set-cookie']).toEqual([
      expect.stringMatching(
        /^unprotectedCookie=[^;]+; Max-Age=3600; Path=\/; Expires=[^;]+; SameSite=Lax$/,
      ),
    ]);
    const { payload } = (await visitor.get(CURRENT)).body;
    const { password } = claimsOf(visitor.cookies.unprotectedCookie);
    expect(payload).toEqual({
      _id: id,
      first_name: 'Ana',
      last_name: 'García',
      email,
      password,
      role: 'user',
      pets: [],
    });
    expect(bcrypt.compareSync(PASSWORD, password)).toBe(true);
  });

  test('the unsafe token and its hash open nothing else, and the safe token does not open it', async () => {
    const ana = await signUp(api);
    await ana.post(LOGIN, ana.person);
    const { coderCookie, unprotectedCookie } = ana.cookies;
    for (const name of ['coderCookie', 'token', 'session', 'accessToken']) {
      expect(await api.visitor({ cookie: `${name}=${unprotectedCookie}` }).isSignedIn()).toBe(
        false,
      );
    }
    expect(await api.visitor({ authorization: `Bearer ${unprotectedCookie}` }).isSignedIn()).toBe(
      false,
    );
    expect(
      (await api.visitor().login({ ...ana.person, password: claimsOf(unprotectedCookie).password }))
        .status,
    ).toBe(400);
    expect(
      (await api.visitor({ cookie: `unprotectedCookie=${coderCookie}` }).get(CURRENT)).status,
    ).toBe(401);
  });

  test('the unsafe token outlives logout, until it expires', async () => {
    const ana = await signUp(api);
    await ana.post(LOGIN, ana.person);
    await ana.logout();
    expect((await ana.get(CURRENT)).status).toBe(200);
    api.clock.advance(HOUR);
    expect((await ana.get(CURRENT)).body.code).toBe('TOKEN_EXPIRED');
  });

  test('the log holds no password, hash or token', async () => {
    const ana = await signUp(api);
    await ana.get(`${LOGIN}?email=${ana.person.email}&password=${PASSWORD}`);
    await ana.get(`${LOGIN}%3Fpassword=oatmeal`);
    await ana.post('/api/sessions/login', '{"password":"oatmeal');
    const log = api.log.join();
    expect(log).toContain(`GET ${LOGIN} 200`);
    expect(log).not.toMatch(/oatmeal|\$2b\$|eyJ|galleta_[0-9a-f]{24}/);
  });
});
