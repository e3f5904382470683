import express5 from 'express';
import express4 from 'express4';
import { closingAfterEach } from '../support/api';
import { startHost } from '../support/host';
import { newEmbeddedStore } from '../support/stores';

const host = closingAfterEach(startHost);

describe.each([
  ['Express 5', express5],
  ['Express 4', express4],
])('with no PUBLIC_URL, in %s', (_name, framework) => {
  const start = (build, options = {}) =>
    host({ ...newEmbeddedStore(), PUBLIC_URL: undefined }, build, { framework, ...options });
  const guarded = (app, auth) => app.get('/private', auth.requirePage());
  const sentTo = async ({ url }, page = '/private') =>
    (await fetch(url + page, { redirect: 'manual' })).headers.get('location').split('?')[0];

  test.each([
    ['/login', (app, router) => app.use(router)],
    ['/id/login', (app, router) => app.use('/id', router)],
    ['/my-id.v2/login', (app, router) => app.use(['/my-id.v2/', '/other'], router)],
    ['/a/b/login', (app, router) => app.use('/a', framework.Router().use('/b', router))],
  ])('the very first visitor is sent to %s', async (login, mount) => {
    const site = await start((app, auth) => mount(guarded(app, auth), auth.router));
    expect(await sentTo(site)).toBe(login);
    expect((await fetch(site.url + login)).status).toBe(200);
  });

  test('so is the first of a sub-application', async () => {
    const site = await start((app, auth) =>
      app.use('/shop', guarded(framework(), auth).use('/id', auth.router)),
    );
    expect(await sentTo(site, '/shop/private')).toBe('/shop/id/login');
  });

  test('a router that Express hides is known from its first request', async () => {
    const site = await start((app, auth) =>
      guarded(app, auth).use('/id', (...args) => auth.router(...args)),
    );
    await fetch(`${site.url}/id/client.js`);
    expect(await sentTo(site)).toBe('/id/login');
  });

  test('without our pages, the login page is the host’s', async () => {
    const site = await start((app, auth) => guarded(app, auth).use('/id', auth.router), {
      pages: false,
    });
    expect(await sentTo(site)).toBe('/login');
  });
});
