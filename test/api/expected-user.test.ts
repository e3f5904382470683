import { HOUR } from '../../src/lib/clock';
import { closingAfterEach, useApi } from '../support/api';
import { EVERY_ROUTE } from '../support/every-route';
import { current_password } from '../support/factors';
import { startHost } from '../support/host';
import { operationsOf } from '../support/openapi';
import { newEmbeddedStore, onBothStores } from '../support/stores';
import { signUp } from '../support/visitor';
import { eventually } from '../support/waiting';

const expecting = ({ id }) => ({ 'x-expected-user': id });
const outcomeOf = ({ status, body }) => `${status} ${body.code}`;
const CHANGED = '409 USER_CHANGED';
const start = closingAfterEach(startHost);

onBothStores((newStore) => {
  const api = useApi(newStore, { ...EVERY_ROUTE, RATE_LIMIT: 'off' });

  test('every route that needs a session refuses someone else’s', async () => {
    const [ana, root] = [await api.account(), await api.signedIn({ role: 'admin' })];
    const guarded = operationsOf(api.openApi).filter(({ operation }) => operation.security.length);
    expect(guarded.length).toBeGreaterThan(40);
    for (const { method, path, operation } of guarded) {
      const url = path.replace(/\{\w+\}/g, ana.id);
      const reply = await root.send(method, url, undefined, expecting(ana));
      expect([method, path, outcomeOf(reply)]).toEqual([method, path, CHANGED]);
      expect(operation.parameters).toContainEqual(
        expect.objectContaining({ name: 'X-Expected-User', in: 'header' }),
      );
    }
    expect((await root.get('/api/sessions/current', expecting(root))).status).toBe(200);
  });

  test.each([
    ['post', '/api/sessions/logout', 200],
    ['post', '/api/sessions/refresh', 401],
    ['delete', '/api/auth/login', 200],
    ['delete', '/api/auth/logout', 200],
    ['post', '/auth/logout', 401],
    ['post', '/auth/refresh', 401],
    ['delete', '/api/sessions/impersonation', 401],
    ['post', '/api/auth/verifyEmail', 400],
  ])('%s %s leaves someone else’s session alone', async (method, path, signedOutStatus) => {
    const [ana, ben] = [await api.account(), await api.signedIn()];
    const { coderCookie, refreshToken } = ben.cookies;
    const send = (cookies) =>
      Object.assign(api.visitor(expecting(ana)), { cookies }).send(method, path, { token: 'x' });
    for (const cookies of [{ coderCookie, refreshToken }, { coderCookie }, { refreshToken }]) {
      const reply = await send(cookies);
      expect([outcomeOf(reply), reply.headers['set-cookie']]).toEqual([CHANGED, undefined]);
    }
    expect((await ben.post('/api/sessions/logout', {}, expecting(ben))).status).toBe(200);
    expect((await send({ coderCookie, refreshToken })).status).toBe(signedOutStatus);
  });

  test('a refresh token in the body is held to it too', async () => {
    const [ana, ben] = [await api.signedIn(), await api.signedIn()];
    const { refreshToken } = ben.cookies;
    const reply = await ana.post('/api/sessions/logout', { refreshToken }, expecting(ana));
    expect(outcomeOf(reply)).toBe(CHANGED);
    expect([await ana.isSignedIn(), await ben.isSignedIn()]).toEqual([true, true]);
  });

  test('in an impersonation the user is expected, and after it the administrator', async () => {
    const [ana, root] = [await api.account(), await api.signedIn({ role: 'admin' })];
    const end = (shown) => root.delete('/api/sessions/impersonation', undefined, expecting(shown));
    await root.post(`/api/users/${ana.id}/impersonation`, { reason: 'Ticket 7', current_password });
    expect(outcomeOf(await end(root))).toBe(CHANGED);
    expect((await end(ana)).status).toBe(200);
    const deletion = await root.delete('/api/users/me', { current_password }, expecting(ana));
    expect(outcomeOf(deletion)).toBe(CHANGED);
    expect((await root.current()).body.payload._id).toBe(root.id);
  });

  test('an expired token is a 401, and its renewal the 409', async () => {
    const [ana, ben] = [await api.account(), await api.signedIn()];
    api.clock.advance(2 * HOUR);
    const current = await ben.get('/api/sessions/current', expecting(ana));
    expect(outcomeOf(current)).toBe('401 TOKEN_EXPIRED');
    expect(outcomeOf(await ben.post('/api/sessions/refresh', {}, expecting(ana)))).toBe(CHANGED);
    expect((await ben.post('/api/sessions/refresh', {}, expecting(ben))).status).toBe(200);
  });
});

describe('the header', () => {
  const api = useApi(newEmbeddedStore);
  const strict = useApi(newEmbeddedStore, { SECOND_FACTOR_ROLES: 'admin' });

  test('may be percent-encoded or empty, and is refused if it is malformed', async () => {
    const ana = await api.signedIn();
    const encoded = Buffer.from(ana.id).toString('hex').replace(/../g, '%$&');
    const replies = [encoded, '', '%E0%', `${ana.id}, ${ana.id}`].map((id) =>
      ana.get('/api/sessions/current', expecting({ id })),
    );
    expect((await Promise.all(replies)).map(({ status }) => status)).toEqual([200, 200, 409, 409]);
  });

  test('is checked before the other person is told to set up a second factor', async () => {
    const root = await strict.signedIn({ role: 'admin' });
    expect(outcomeOf(await root.current())).toBe('403 SECOND_FACTOR_SETUP_REQUIRED');
    const reply = await root.get('/api/sessions/current', expecting({ id: 'another' }));
    expect(outcomeOf(reply)).toBe(CHANGED);
  });

  test('passes a preflight', async () => {
    const reply = await api.visitor().send('options', '/api/users/me', undefined, {
      origin: 'http://localhost:5173',
      'access-control-request-method': 'PUT',
      'access-control-request-headers': 'x-expected-user',
    });
    expect(reply.headers['access-control-allow-headers']).toBe('x-expected-user');
  });
});

describe('in a host application', () => {
  const PATHS = ['/auth', '/role', '/recent', '/page', '/optional'];
  const build = (app, auth) => {
    const answer = (_req, res) => res.json({});
    app.use(auth.router);
    app.get('/auth', auth.requireAuth, answer);
    app.get('/role', auth.requireRole('user'), answer);
    app.get('/recent', auth.requireRecentSignIn(), answer);
    app.get('/page', auth.requirePage(), answer);
    app.get('/optional', auth.optionalAuth, answer);
  };

  test('every guard refuses someone else’s session, also a remembered one', async () => {
    const host = await start(newEmbeddedStore(), build);
    const [ana, ben] = [await signUp(host), await signUp(host)];
    for (const path of PATHS) {
      const statuses = [];
      for (const shown of [ana, ben, ana]) {
        statuses.push((await ben.get(path, expecting(shown))).status);
      }
      expect([path, statuses]).toEqual([path, [409, 200, 409]]);
    }
    expect(outcomeOf(await ben.get('/page', expecting(ana)))).toBe(CHANGED);
  });

  test('a guard does not renew someone else’s session', async () => {
    const host = await start(newEmbeddedStore(), build);
    const [ana, ben] = [await signUp(host), await signUp(host)];
    delete ben.cookies.coderCookie;
    const reply = await ben.get('/optional', expecting(ana));
    expect([outcomeOf(reply), reply.headers['set-cookie']]).toEqual([CHANGED, undefined]);
  });

  test('getUser rejects, and onSessionEnd calls its listener', async () => {
    const host = await start(newEmbeddedStore(), build);
    const [ana, ben] = [await signUp(host), await signUp(host)];
    const cookie = `coderCookie=${ben.cookies.coderCookie}`;
    const requestFor = (shown) =>
      new Request('http://app.test/', { headers: { cookie, ...expecting(shown) } });
    expect((await host.auth.getUser(requestFor(ben)))._id).toBe(ben.id);
    await expect(host.auth.getUser(requestFor(ana))).rejects.toMatchObject({
      code: 'USER_CHANGED',
      status: 409,
    });
    const listener = jest.fn();
    host.auth.onSessionEnd(requestFor(ana), listener);
    await eventually(() => expect(listener).toHaveBeenCalled(), 5000);
  });
});
