import express from 'express';
import { Refusal } from '../../src';
import { closingAfterEach } from '../support/api';
import { startHost } from '../support/host';
import { newEmbeddedStore, onBothStores } from '../support/stores';
import { newPerson, PASSWORD, signUp, Visitor } from '../support/visitor';

const start = closingAfterEach(startHost);

function build(app, auth) {
  app.use(auth.router);
  app.get('/who', auth.requireAuth, (req, res) =>
    res.json({ ...auth.userOf(req), key: req.apiKey }),
  );
  app.post('/enter', express.json(), async (req, res) =>
    res.json(await auth.signIn(req, res, req.body.id)),
  );
}

onBothStores((newStore) => {
  test('the host lists and ends sessions and keys, and reads and adds audit events', async () => {
    const host = await start(newStore(), build);
    const { sessions, keys, audit } = host.auth;
    const [ana, bea] = [await signUp(host), await signUp(host)];
    const [session] = await sessions.list(ana.id);
    await expect(sessions.end(bea.id, session._id)).rejects.toMatchObject({ code: 'NOT_FOUND' });
    await sessions.end(ana.id, session._id);
    expect([
      await ana.isSignedIn(),
      await sessions.list(ana.id),
      await sessions.list('nobody'),
    ]).toEqual([false, [], []]);

    await expect(
      keys.create(ana.id, { name: 'k', permissions: ['VIEW_AUDIT'] }),
    ).rejects.toMatchObject({ code: 'FORBIDDEN' });
    const { _id, key } = await keys.create(ana.id, { name: 'Script', expiresIn: '1d' });
    const script = new Visitor(host, { authorization: `Bearer ${key}` });
    expect((await script.get('/who')).body).toMatchObject({
      _id: ana.id,
      key: { _id, name: 'Script', orgId: null },
    });
    expect((await bea.get('/who')).body).not.toHaveProperty('key');
    expect(await keys.list(ana.id)).toMatchObject([{ _id, name: 'Script' }]);
    await expect(keys.delete(bea.id, _id)).rejects.toMatchObject({ code: 'NOT_FOUND' });
    await keys.delete(ana.id, _id);
    expect((await script.get('/who')).status).toBe(401);

    await audit.record('invoice.paid', {
      userId: ana.id,
      details: { amount: 20, at: new Date(0) },
    });
    const { events, nextCursor } = await audit.list({
      user: ana.person.email,
      from: new Date(0),
      limit: 2,
    });
    expect(events).toMatchObject([
      {
        action: 'invoice.paid',
        subject: { _id: ana.id },
        details: { amount: 20, at: '1970-01-01T00:00:00.000Z' },
      },
      { action: 'key.removed' },
    ]);
    expect((await audit.list({ user: ana.id, cursor: nextCursor })).events[0].action).toBe(
      'key.added',
    );
    await host.auth.users.update(bea.id, { role: 'admin' });
    expect((await bea.get('/api/audit?action=invoice.paid')).body.payload).toHaveLength(1);
    for (const args of [
      ['login.succeeded'],
      ['two words'],
      ['big', { details: { text: 'x'.repeat(20_000) } }],
      ['odd', { details: { $set: 1 } }],
    ]) {
      await expect(audit.record(...args)).rejects.toMatchObject({ code: 'INVALID_FIELD' });
    }
  });
});

test('every hook gets the request without its secrets, and none where the host is the cause', async () => {
  const seen = [];
  const names = [
    'beforeRegister',
    'afterRegister',
    'beforeSignIn',
    'afterSignIn',
    'afterSignOut',
    'beforeDelete',
    'afterDelete',
  ];
  const hooks = Object.fromEntries(
    names.map((name) => [name, ({ request }) => void seen.push({ name, request })]),
  );
  const host = await start({ ...newEmbeddedStore(), TRUST_PROXY: 1 }, build, { hooks });
  const headers = {
    'user-agent': 'Browser',
    'x-forwarded-for': '203.0.113.9',
    referer: `${host.url}/reset-password?token=mailed`,
    'x-campaign': 'spring',
  };
  const [ana, person] = [new Visitor(host, headers), newPerson()];
  const id = (await ana.register({ ...person, repeated: PASSWORD, coupon: 'TEN' })).body.payload;
  await ana.post('/api/sessions/login', { ...person, code: '918273' });
  const { coderCookie, refreshToken } = ana.cookies;
  await ana.post(
    '/api/sessions/logout',
    { refreshToken },
    { authorization: `Bearer ${coderCookie}` },
  );
  await ana.logout();
  await ana.post('/enter', { id });
  await ana.delete('/api/users/me', { current_password: PASSWORD });

  expect(seen.map(({ name }) => name)).toEqual([
    ...names.slice(0, 5),
    'beforeSignIn',
    'afterSignIn',
    ...names.slice(5),
  ]);
  for (const { request } of seen)
    expect(request).toMatchObject({
      address: '203.0.113.9',
      userAgent: 'Browser',
      headers: { 'x-campaign': 'spring' },
    });
  expect(seen[0].request.body).toMatchObject({ email: person.email, coupon: 'TEN' });
  for (const secret of [PASSWORD, '918273', 'mailed', coderCookie, refreshToken])
    expect(JSON.stringify(seen)).not.toContain(secret);

  await host.auth.users.create(newPerson());
  expect(seen.at(-1)).toEqual({ name: 'afterRegister', request: undefined });
});

test('beforeDelete can keep an account, whoever asks', async () => {
  const hooks = {
    beforeDelete() {
      throw new Refusal('An invoice is open');
    },
  };
  const host = await start(newEmbeddedStore(), build, { hooks });
  const [ana, admin] = [await signUp(host), await signUp(host)];
  await host.auth.users.update(admin.id, { role: 'admin' });
  const replies = [
    await ana.delete('/api/users/me', { current_password: PASSWORD }),
    await admin.delete(`/api/users/${ana.id}`),
  ];
  expect(replies.map(({ body }) => body.error)).toEqual([
    'An invoice is open',
    'An invoice is open',
  ]);
  await expect(host.auth.users.delete(ana.id)).rejects.toMatchObject({ code: 'REFUSED' });
  expect(await ana.isSignedIn()).toBe(true);
});

test('the names are given as values, and userOf trusts no req.user but a guard’s', async () => {
  const { auth, log } = await start(newEmbeddedStore(), build, {
    permissions: { SEE: 'See' },
    roles: { vet: ['SEE'] },
  });
  expect([auth.permissions.SEE, auth.permissions.VIEW_USERS, auth.roles]).toEqual([
    'SEE',
    'VIEW_USERS',
    { admin: 'admin', user: 'user', vet: 'vet' },
  ]);
  expect(() => auth.userOf({ user: { _id: 'from Passport' } })).toThrow(/guard/);
  expect(() => auth.requirePermission(auth.permissions.SEA)).toThrow(TypeError);
  auth.requirePage({ permission: auth.permissions.SEA });
  expect(log.join()).toContain('permission of requirePage is undefined');
});
