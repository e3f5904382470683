import { z } from 'zod';
import { createAuth } from '../../src';
import { closingAfterEach } from '../support/api';
import { startHost } from '../support/host';
import { newEmbeddedStore, onBothStores } from '../support/stores';
import { cookieNames, newPerson, PASSWORD, signUp, Visitor } from '../support/visitor';
import { eventually } from '../support/waiting';
import { parseConfig } from '../support/wiring';

const startAny = closingAfterEach(startHost);
const start = (settings, options = {}) =>
  startAny(
    settings,
    (app, auth) =>
      app.use(auth.router).get('/mine', auth.requireAuth, (req, res) => res.json(req.user)),
    options,
  );

onBothStores((newStore) => {
  test('people change the editable fields, and no others', async () => {
    const fields = {
      age: z.number().min(18),
      motto: z.string().optional(),
      credit: z.number().optional(),
      branch: z.string().optional(),
    };
    const ana = await signUp(
      await start(newStore(), { fields, editable: ['age', 'motto'] }),
      newPerson({ age: 20, motto: 'Hi', credit: 1, branch: 'North' }),
    );
    const edit = async (body) => (await ana.put('/api/users/me', body)).body;
    expect(await edit({ age: 3 })).toMatchObject({ code: 'INVALID_FIELD', field: 'age' });
    expect(await edit({ age: null })).toMatchObject({ code: 'INCOMPLETE_VALUES', field: 'age' });
    expect((await edit({ age: '21', motto: null, credit: 999, branch: 'South' })).status).toBe(
      'success',
    );
    const { payload } = (await ana.get('/api/users/me')).body;
    expect([payload.age, payload.motto ?? null, payload.credit, payload.branch]).toEqual([
      21,
      null,
      1,
      'North',
    ]);
  });

  test('with PASSWORD_MUST_DIFFER the present password is refused, and the link still works', async () => {
    const mails = [];
    const host = await start(
      { ...newStore(), PASSWORD_MUST_DIFFER: 'on' },
      { sendMail: (mail) => mails.push(mail) },
    );
    const person = newPerson();
    const ana = await signUp(host, person);
    const same = await ana.put('/api/users/me/password', {
      current_password: PASSWORD,
      password: PASSWORD,
    });
    expect([same.status, same.body.code]).toEqual([400, 'PASSWORD_UNCHANGED']);
    await ana.post('/api/auth/requestPassword', { email: person.email });
    const token = await eventually(() => mails[0].text.match(/token=(\S+)/)[1]);
    const reset = (password) => ana.post('/api/auth/resetPassword', { token, password });
    expect((await reset(PASSWORD)).body).toMatchObject({
      code: 'PASSWORD_UNCHANGED',
      field: 'password',
    });
    expect((await reset('another good password')).status).toBe(200);
  });
});

test.each([[['agee']], ['age']])('editable: %j stops the start', async (editable) => {
  const options = {
    envFile: false,
    settings: newEmbeddedStore(),
    fields: { age: z.number() },
    editable,
  };
  await expect(createAuth(options)).rejects.toThrow(/^The editable option/);
});

test('two apps on one host keep their cookies apart', async () => {
  const shop = await start({ ...newEmbeddedStore(), COOKIE_NAME: 'sid', COOKIE_PREFIX: 'shop_' });
  const blog = await start(newEmbeddedStore());
  const shopper = await signUp(shop);
  expect(cookieNames(await shopper.get('/account?lang=es'))).toEqual(['shop_galleta_lang']);
  expect((await shopper.get('/account')).text).toContain('lang="es"');
  expect(Object.keys(shopper.cookies).sort()).toEqual([
    'shop_galleta_lang',
    'shop_refreshToken',
    'shop_sid',
  ]);

  const reader = Object.assign(new Visitor(blog), { cookies: shopper.cookies });
  expect((await reader.get('/mine')).status).toBe(401);
  const person = newPerson();
  await reader.register(person);
  await reader.login(person);
  await reader.logout();
  expect((await shopper.post('/api/sessions/refresh')).status).toBe(200);
  expect((await shopper.get('/mine')).status).toBe(200);
  expect((await shopper.get('/openapi.json')).body.components.securitySchemes.cookie.name).toBe(
    'shop_sid',
  );
  expect(cookieNames(await shopper.logout())).toEqual(['shop_sid', 'shop_refreshToken']);
});

test.each([
  ['COOKIE_NAME', 'my cookie'],
  ['COOKIE_NAME', 'refreshToken'],
  ['COOKIE_NAME', '__Host-id'],
  ['COOKIE_PREFIX', 'a;b'],
])('%s=%s is refused by name', (name, value) => {
  expect(() => parseConfig({ [name]: value })).toThrow(new RegExp(`^${name} must`));
});
