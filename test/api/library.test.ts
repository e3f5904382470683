import cookieParser from 'cookie-parser';
import express from 'express';
import mongoose from 'mongoose';
import { z } from 'zod';
import * as galleta from '../../src';
import { closingAfterEach } from '../support/api';
import { startHost } from '../support/host';
import { onBothStores } from '../support/stores';
import { newPerson, signUp, statusesOf, Visitor } from '../support/visitor';

test('the library exports only what users need', () => {
  expect(Object.keys(galleta).sort()).toEqual(['Refusal', 'createAuth']);
});

test.each([
  [{ permissions: { lowercase: '' } }, /"lowercase" must be in capitals/],
  [{ roles: { doctor: ['TYPO'] } }, /"doctor" names TYPO/],
  [{ fields: { role: z.string() } }, /"role" must be one word that Galleta does not use/],
  [{ fields: { age: Number } }, /"age" needs a Standard Schema/],
  [{ routes: '/api/sessions' }, /routes option must list/],
  [{ settings: { BCRYPT_COST: 99 } }, /^BCRYPT_COST must be/],
])('the option %j is refused by name', async (options, message) => {
  await expect(galleta.createAuth({ envFile: false, ...options })).rejects.toThrow(message);
});

onBothStores((newStore) => {
  const start = closingAfterEach(startHost);
  const showUser = (req, res) => res.json(req.user);

  test('the guards set req.user, or answer by themselves', async () => {
    const options = { permissions: { READ: 'Read', WRITE: 'Write' }, roles: { user: ['READ'] } };
    const host = await start(
      newStore(),
      (app, auth) => {
        app.use(auth.router);
        app.all('/any', auth.requireAuth, showUser);
        app.get('/meddle', auth.requireAuth, (req, res) =>
          res.json(Object.assign(req.user, { role: 'admin' })),
        );
        app.get('/read', auth.requirePermission('READ'), showUser);
        app.get('/write', auth.requirePermission('READ', 'WRITE'), showUser);
        app.get('/users', auth.requireRole('doctor', 'user'), showUser);
        app.get('/doctors', auth.requireRole('doctor'), showUser);
      },
      options,
    );
    const ana = await signUp(host);
    await ana.get('/meddle');
    expect((await ana.get('/any')).body).toEqual({
      _id: ana.id,
      name: 'Ana García',
      email: ana.person.email,
      role: 'user',
    });
    const replies = await Promise.all(
      ['/read', '/write', '/users', '/doctors'].map((path) => ana.get(path)),
    );
    expect(replies.map(({ status }) => status)).toEqual([200, 403, 200, 403]);
    expect((await new Visitor(host).get('/any')).body).toEqual({
      status: 'error',
      error: 'Unauthorized',
      code: 'UNAUTHORIZED',
    });
    expect(() => host.auth.requirePermission()).toThrow('at least one');

    const origin = 'https://evil.example';
    const forged = [
      await ana.post('/any', {}, { origin }),
      await ana.post('/any', {}, { origin, authorization: 'Bearer junk' }),
    ];
    expect(statusesOf(forged)).toEqual([401, 403]);
    expect(
      (await ana.post('/any', {}, { origin, authorization: `Bearer ${ana.cookies.coderCookie}` }))
        .status,
    ).toBe(200);
  });

  test('the host keeps its own routes, parsers, errors, headers and Mongoose', async () => {
    const host = await start(newStore(), (app, auth) => {
      app.get('/early', () => Promise.reject(new Error('early')));
      app.use(auth.router);
      app.use(cookieParser('host secret'), express.json({ limit: '1mb' }));
      app.post('/api/pets', auth.requireAuth, (req, res) =>
        res.json({ size: req.body.text.length, secret: req.secret }),
      );
      app.get(['/health', '/api/users/stats', '/api/sessions/github'], (_req, res) =>
        res.send('host'),
      );
      app.get('/late', () => Promise.reject(new Error('late')));
      app.use((error, _req, res, next) =>
        error.message ? res.status(418).send(error.message) : next(error),
      );
    });
    const ana = await signUp(host);
    expect((await ana.post('/api/pets', { text: 'a'.repeat(100_000) })).body).toEqual({
      size: 100_000,
      secret: 'host secret',
    });
    for (const path of ['/health', '/api/users/stats', '/api/sessions/github']) {
      const { text, headers } = await ana.get(path, { origin: 'http://localhost:5173' });
      expect([
        text,
        headers['content-security-policy'],
        headers['access-control-allow-origin'],
      ]).toEqual(['host', undefined, undefined]);
    }
    expect([(await ana.get('/early')).text, (await ana.get('/late')).text]).toEqual([
      'early',
      'late',
    ]);
    expect((await ana.get('/nothing')).text).toContain('Cannot GET');
    expect([
      mongoose.connections.length,
      mongoose.connection.readyState,
      mongoose.modelNames(),
    ]).toEqual([1, 0, []]);
  });

  test('it works behind the host’s own body parsers, and without its pages', async () => {
    const host = await start(
      newStore(),
      (app, auth) => {
        app.use(express.json(), express.urlencoded({ extended: true }), auth.router);
        app.get('/page', auth.requirePage({ loginUrl: '/enter?from=page' }), showUser);
      },
      { pages: false },
    );
    const visitor = new Visitor(host);
    expect((await visitor.get('/page')).headers.location).toBe('/enter?from=page&next=%2Fpage');
    expect((await visitor.post('/api/sessions/login', 'email[$ne]=x&password=x')).body.error).toBe(
      'email must be text',
    );
    const asCurlSendsIt = JSON.stringify(newPerson({ password: 'a&b=c d+e%20f' }));
    expect((await visitor.post('/api/sessions/register', asCurlSendsIt)).body.error).toMatch(
      /Content-Type: application\/json/,
    );
    expect(await (await signUp(host)).isSignedIn()).toBe(true);
    const pages = [
      '/login',
      '/account',
      '/lab',
      '/lab/api/token',
      '/apidocs',
      '/galleta-assets/base.css',
    ];
    expect(new Set(statusesOf(await Promise.all(pages.map((path) => visitor.get(path)))))).toEqual(
      new Set([404]),
    );
  });
});
