import { PRODUCTION, useApi } from '../support/api';
import { onBothStores } from '../support/stores';
import { PASSWORD, signUp } from '../support/visitor';

const preflight = (api, origin) =>
  api
    .visitor({ origin, 'access-control-request-method': 'DELETE' })
    .send('options', '/api/sessions');

onBothStores((newStore) => {
  const api = useApi(newStore);
  const live = useApi(newStore, { ...PRODUCTION, CORS_ORIGINS: 'https://App.example.com/' });

  test.each([
    [{}, 200],
    [{ origin: 'http://localhost:5173', 'sec-fetch-site': 'same-site' }, 200],
    [{ origin: 'http://192.168.1.5:8080', host: '192.168.1.5:8080' }, 200],
    [{ 'sec-fetch-site': 'none' }, 200],
    [{ origin: 'https://evil.example' }, 403],
    [{ origin: 'http://localhost.evil.example' }, 403],
    [{ origin: 'null' }, 403],
    [{ 'sec-fetch-site': 'cross-site' }, 403],
    [{ 'sec-fetch-site': 'same-site' }, 403],
  ])('a logout with %j is a %i', async (headers, status) => {
    const ana = await signUp(api);
    expect((await ana.copy().post('/api/sessions/logout', undefined, headers)).status).toBe(status);
    expect(await ana.isSignedIn()).toBe(status === 403);
  });

  test('another site cannot log someone in through the unsafe GET either', async () => {
    const { email } = await api.account();
    const reply = await api
      .visitor({ 'sec-fetch-site': 'cross-site' })
      .get(`/api/sessions/unprotectedLogin?email=${email}&password=${PASSWORD}`);
    expect(reply.body.code).toBe('CROSS_SITE_REQUEST');
  });

  test('by default any port of localhost may read replies, errors included', async () => {
    const allowed = {
      'access-control-allow-origin': 'http://localhost:5173',
      'access-control-allow-credentials': 'true',
    };
    expect((await preflight(api, 'http://localhost:5173')).headers).toMatchObject(allowed);
    expect(
      (await api.visitor({ origin: 'http://localhost:5173' }).current()).headers,
    ).toMatchObject(allowed);
  });

  test('in production only CORS_ORIGINS may', async () => {
    const origins = [
      'https://app.example.com',
      'http://localhost:5173',
      'https://blog.example.com',
    ];
    const replies = await Promise.all(origins.map((origin) => preflight(live, origin)));
    expect(replies.map(({ headers }) => headers['access-control-allow-origin'])).toEqual([
      origins[0],
      undefined,
      undefined,
    ]);
    const logouts = await Promise.all(origins.map((origin) => live.visitor({ origin }).logout()));
    expect(logouts.map(({ status }) => status)).toEqual([200, 403, 403]);
  });
});
