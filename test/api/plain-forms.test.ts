import express from 'express';
import express4 from 'express4';
import { closingAfterEach, useApi } from '../support/api';
import { withTotp } from '../support/factors';
import { startHost } from '../support/host';
import { newEmbeddedStore } from '../support/stores';
import { newPerson, PASSWORD, Visitor } from '../support/visitor';

const BROWSER = {
  accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
  'content-type': 'application/x-www-form-urlencoded',
};
const LOGIN = '/api/sessions/login';

/** Where the browser ends up, or the status if it is not sent on. */
async function submit(visitor, path, fields, headers = {}) {
  const body = new URLSearchParams(fields).toString();
  const reply = await visitor.post(path, body, { ...BROWSER, ...headers });
  return reply.status === 303 ? reply.headers.location : reply.status;
}

describe('a plain form', () => {
  const api = useApi(newEmbeddedStore, { CORS_ORIGINS: 'https://front.example' });
  const wrong = { email: 'nobody@example.com', password: '', next: '/cart' };

  test('registers, logs in and logs out', async () => {
    const [visitor, person] = [api.visitor(), newPerson()];
    expect(await submit(visitor, '/api/sessions/register', { ...person, next: '/in' })).toBe('/in');
    expect(await submit(visitor, LOGIN, { ...person, code: '', next: '/año?a=1#b' })).toBe(
      '/a%C3%B1o?a=1#b',
    );
    expect(await visitor.isSignedIn()).toBe(true);
    expect(await submit(visitor, '/api/sessions/logout', { next: '/' })).toBe('/');
    expect(await visitor.isSignedIn()).toBe(false);
  });

  test('gets JSON without next, where HTML is not preferred, or where a payload would be lost', async () => {
    const visitor = await api.signedIn();
    expect(await submit(visitor, LOGIN, visitor.person)).toBe(200);
    expect(await submit(visitor, LOGIN, wrong, { accept: '*/*' })).toBe(400);
    expect((await visitor.post(LOGIN, wrong, { accept: 'text/html' })).status).toBe(400);
    const key = { name: 'Script', current_password: PASSWORD, next: '/' };
    expect(await submit(visitor, '/api/users/me/keys', key)).toBe(200);
  });

  test.each([
    [{ onError: '/in?next=%2Fcart#form' }, undefined, '/in?next=%2Fcart&error=CODE#form'],
    [{ onError: 'https://front.example/in' }, undefined, 'https://front.example/in?error=CODE'],
    [{ onError: '//other.example' }, 'HERE/in?error=OLD&a=1', '/in?a=1&error=CODE'],
    [{}, 'https://front.example/in', 'https://front.example/in?error=CODE'],
    [{}, 'https://other.example/in', '/?error=CODE'],
    [{}, 'HERE//other.example', 'HERE//other.example?error=CODE'],
    [{}, undefined, '/?error=CODE'],
  ])('refused with %j from %s, goes to %s', async (more, from, expected) => {
    const headers = from && { referer: from.replace('HERE', api.url) };
    expect(await submit(api.visitor(), LOGIN, { ...wrong, ...more }, headers)).toBe(
      expected.replace('CODE', 'INCOMPLETE_VALUES').replace('HERE', api.url),
    );
  });

  test.each(['', 'https://other.example', '/\\other.example', 'javascript:1'])(
    'does not follow next=%j',
    async (next) => {
      expect(await submit(api.visitor(), '/api/sessions/logout', { next })).toBe('/account');
    },
  );

  test('keeps to the origin rules, also under no-referrer', async () => {
    const fields = { ...(await api.account()), next: '/cart' };
    const from = (origin, site) =>
      submit(api.visitor(), LOGIN, fields, { origin, 'sec-fetch-site': site });
    expect(await from('https://other.example', 'cross-site')).toBe(403);
    expect(await from('null', 'cross-site')).toBe(403);
    expect(await from('null', 'same-origin')).toBe('/cart');
  });

  test('asks for the second factor, and renews a token that has gone', async () => {
    const { person, nextCode } = await withTotp(await api.signedIn());
    const [visitor, way] = [api.visitor(), { next: '/cart', onError: '/in' }];
    const answer = (code) => submit(visitor, '/api/sessions/second-factor', { code, ...way });
    expect(await submit(visitor, LOGIN, { ...person, ...way })).toBe(
      '/in?error=SECOND_FACTOR_REQUIRED',
    );
    expect(await answer('not a code')).toBe('/in?error=INVALID_CODE');
    expect(await visitor.isSignedIn()).toBe(false);
    expect(await answer(nextCode())).toBe('/cart');
    delete visitor.cookies.coderCookie;
    const proof = { current_password: PASSWORD, code: nextCode(), ...way };
    expect(await submit(visitor, '/api/sessions/confirm', proof)).toBe('/cart');
  });
});

describe.each([
  ['Express 4', express4],
  ['Express 5', express],
])('in %s, behind its own parser', (_name, framework) => {
  const start = closingAfterEach(startHost);
  const build = (app, auth) => {
    const done = (_req, res) => res.end();
    app.use(framework.urlencoded({ extended: true })).use('/id', auth.router);
    app.post('/cart/add', auth.requirePage(), done);
    app.use('/my', framework.Router().get('/notes', done).post('/notes', auth.requirePage(), done));
  };

  test('a form logs in', async () => {
    const host = await start(newEmbeddedStore(), build, { framework, prefix: '/id' });
    const visitor = new Visitor(host);
    const person = newPerson();
    await host.auth.users.create(person);
    expect(await submit(visitor, `/id${LOGIN}`, { ...person, next: '/cart' })).toBe('/cart');
    expect(await submit(visitor, `/id${LOGIN}`, { ...person, 'next[a]': '/' })).toBe('/id/account');
  });

  test('a post whose session has ended returns to a page', async () => {
    const host = await start(newEmbeddedStore(), build, { framework, prefix: '/id' });
    const wayBack = async (path, headers = {}) => {
      const { location } = (await new Visitor(host).post(path, 'a=1', { ...BROWSER, ...headers }))
        .headers;
      return new URL(location, host.url).searchParams.get('next');
    };
    expect(await wayBack('/cart/add', { referer: `${host.url}/shelf?page=2` })).toBe(
      '/shelf?page=2',
    );
    expect(await wayBack('/cart/add', { referer: 'https://other.example/shelf' })).toBe('/');
    expect(await wayBack('/cart/add')).toBe('/');
    expect(await wayBack('/my/notes')).toBe('/my/notes');
  });
});
