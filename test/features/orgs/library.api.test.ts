import { once } from 'node:events';
import { Server } from 'socket.io';
import { io as connect } from 'socket.io-client';
import { WebSocket, WebSocketServer } from 'ws';
import { closingAfterEach } from '../../support/api';
import { startHost } from '../../support/host';
import { newEmbeddedStore, onBothStores } from '../../support/stores';
import { PASSWORD, Visitor, signUp, statusesOf } from '../../support/visitor';
import { eventually } from '../../support/waiting';

const start = closingAfterEach(startHost);
const open = closingAfterEach((socket) => socket);
const cookieOf = ({ cookies }) => ({ cookie: `coderCookie=${cookies.coderCookie}` });

function shelter(app, auth, server) {
  const show = (req, res) => res.json({ ...req.membership, userId: req.user._id });
  app.use(auth.router);
  app.get('/s/:org', auth.requireMember, show);
  app.get('/s/:id/staff', auth.requireMember({ param: 'id', role: 'admin' }), show);
  app.get('/s/:id/misnamed', auth.requireMember(), show);
  const sockets = new WebSocketServer({ noServer: true });
  server.on('upgrade', (req, socket, head) => {
    const guard = auth.requireMember({ role: req.url.startsWith('/staff') ? 'admin' : 'member' });
    guard(req, socket, () =>
      sockets.handleUpgrade(req, socket, head, (ws) =>
        ws.on('message', () => ws.send(req.membership.role)),
      ),
    );
  });
}

async function scene(settings, build = shelter, options = {}) {
  const host = await start({ ...settings, ORGS: 'on' }, build, options);
  const [ana, ben] = [await signUp(host), await signUp(host)];
  const { _id: id } = await host.auth.orgs.create({ name: 'North', ownerId: ana.id });
  await host.auth.orgs.setMember(id, ben.id, 'admin');
  return { host, ana, ben, id };
}

onBothStores((newStore) => {
  test('requireMember lets in members by role, and hides the organisation from the rest', async () => {
    const { host, ana, ben, id } = await scene(newStore());
    const stranger = await signUp(host);
    const made = await ana.post('/api/users/me/keys', {
      name: 'k',
      current_password: PASSWORD,
      permissions: [],
    });
    const narrow = new Visitor(host, { authorization: `Bearer ${made.body.payload.key}` });
    await host.auth.orgs.setMember(id, ben.id, 'member');

    // The second time, from the cache.
    for (let round = 0; round < 2; round++) {
      expect((await ben.get(`/s/${id}`)).body).toEqual({
        orgId: id,
        role: 'member',
        userId: ben.id,
      });
      const replies = [
        await ana.get(`/s/${id}/staff`),
        await new Visitor(host).get(`/s/${id}`),
        await ben.get(`/s/${id}/staff`),
        await narrow.get(`/s/${id}`),
        await stranger.get(`/s/${id}`),
        await ana.get(`/s/${id}/misnamed`),
      ];
      expect(replies.map(({ status }) => status)).toEqual([200, 401, 403, 403, 404, 500]);
      expect((await stranger.get('/s/constructor')).text).toBe(replies[4].text);
    }
    expect(host.log.join()).toContain('found no :org');
  });

  test('a demotion, a removal and a deletion reach requests and sockets on another instance', async () => {
    const settings = newStore();
    const { host, ana, ben, id } = await scene(settings);
    const { orgs } = (await start({ ...settings, ORGS: 'on' }, shelter)).auth;
    const dial = (who, path) => new WebSocket(`${host.url}${path}`, { headers: cookieOf(who) });
    expect(String(await once(dial(ben, '/?org=other'), 'error'))).toContain('404');
    const sockets = [
      dial(ben, `/staff?org=${id}`),
      dial(ben, `/?org=${id}`),
      dial(ana, `/?org=${id}`),
    ];
    await Promise.all(sockets.map((socket) => once(socket, 'open')));
    const statesAre = (expected) =>
      eventually(
        () =>
          expect(sockets.map(({ readyState }) => readyState === WebSocket.OPEN)).toEqual(expected),
        10_000,
      );

    await orgs.setMember(id, ben.id, 'member');
    await statesAre([false, true, true]);
    sockets[1].send('Who am I?');
    expect(String((await once(sockets[1], 'message'))[0])).toBe('member');
    expect(statusesOf([await ben.get(`/s/${id}`), await ben.get(`/s/${id}/staff`)])).toEqual([
      200, 403,
    ]);
    await orgs.removeMember(id, ben.id);
    await statesAre([false, false, true]);
    expect(statusesOf([await ana.get(`/s/${id}`), await ben.get(`/s/${id}`)])).toEqual([200, 404]);
    await orgs.delete(id);
    await statesAre([false, false, false]);
    expect((await ana.get(`/s/${id}`)).status).toBe(404);
  });
});

test.each([['websocket'], ['polling'], ['polling', 'websocket']].map((each) => [each]))(
  'socket.io over %j sees a demotion, and closes at a removal',
  async (transports) => {
    let membership;
    const { host, ben, id } = await scene(newEmbeddedStore(), (app, auth, server) => {
      app.use(auth.router);
      const io = new Server(server);
      io.on('connection', ({ request }) => ({ membership } = request));
      io.engine.use(auth.requireMember());
    });
    const socket = await open(
      connect(host.url, {
        transports,
        reconnection: false,
        forceNew: true,
        query: { org: id },
        extraHeaders: cookieOf(ben),
      }),
    );
    await eventually(() =>
      expect([socket.connected, socket.io.engine.transport.name]).toEqual([
        true,
        transports.at(-1),
      ]),
    );
    expect(membership).toEqual({ orgId: id, role: 'admin' });
    await host.auth.orgs.setMember(id, ben.id, 'member');
    await eventually(() => expect(membership.role).toBe('member'), 10_000);
    await host.auth.orgs.removeMember(id, ben.id);
    await eventually(() => expect(socket.connected).toBe(false), 10_000);
  },
);

test('onSessionEnd hears of a removal after requireMember', async () => {
  const ended = [];
  const { host, ana, ben, id } = await scene(newEmbeddedStore(), (app, auth) => {
    app.use(auth.router);
    app.get('/s/:org', auth.requireMember(), (req, res) => {
      auth.onSessionEnd(req, () => ended.push(req.user._id));
      res.end();
    });
  });
  await ben.get(`/s/${id}`);
  // Ana is watched after Ben, so by the time that her logout is heard he has been checked too.
  await ana.get(`/s/${id}`);
  await ana.logout();
  await eventually(() => expect(ended).toContain(ana.id), 10_000);
  expect(ended).toEqual([ana.id]);
  await host.auth.orgs.removeMember(id, ben.id);
  await eventually(() => expect(ended).toEqual([ana.id, ben.id]), 10_000);
});

test('auth.orgs checks its input, mails invitations, and keeps the last owner', async () => {
  const mails = [];
  const settings = { ...newEmbeddedStore(), ORG_INVITATION_URL: 'https://app.example.com/join' };
  const { host, ana, ben, id } = await scene(settings, shelter, {
    sendMail: (mail) => mails.push(mail),
  });
  const { orgs, users } = host.auth;
  await orgs.update(id, { name: 'South' });
  expect([
    await orgs.get(id),
    await orgs.get('none'),
    await orgs.roleOf(id, ben.id),
    await orgs.roleOf(id, 'none'),
  ]).toMatchObject([{ name: 'South' }, null, 'admin', null]);
  expect(await orgs.list({ cursor: null })).toMatchObject({
    orgs: [{ _id: id }],
    nextCursor: null,
  });
  expect(await orgs.listOf(ana.id)).toMatchObject([{ _id: id, role: 'owner' }]);
  expect((await orgs.members(id, { limit: 1 })).members).toMatchObject([{ _id: ben.id }]);

  const cai = await signUp(host);
  await orgs.withdraw(id, (await orgs.invite(id, { email: 'x@example.com' }))._id);
  await orgs.invite(id, { email: cai.person.email, language: 'es' });
  expect((await orgs.invitations(id)).invitations).toHaveLength(1);
  const { link, subject } = await eventually(() => {
    const [mail] = mails.filter(({ to }) => to === cai.person.email);
    expect(mail).toBeDefined();
    return mail;
  });
  expect([link, subject]).toEqual([
    expect.stringContaining('example.com/join?token='),
    expect.stringContaining('invitación'),
  ]);
  const token = new URL(link).searchParams.get('token');
  expect((await cai.post('/api/orgs/invitations/accept', { token })).body.payload.role).toBe(
    'member',
  );

  const refusals = [
    [() => orgs.create({ name: '\u00ad', ownerId: ana.id }), 'INVALID_FIELD'],
    [() => orgs.create({ name: 'x', ownerId: 'none' }), 'USER_NOT_FOUND'],
    [() => orgs.setMember(id, ben.id, 'boss'), 'INVALID_FIELD'],
    [() => orgs.setMember('none', ben.id, 'member'), 'NOT_FOUND'],
    [() => orgs.setMember(id, ana.id, 'member'), 'LAST_OWNER'],
    [() => orgs.removeMember(id, ana.id), 'LAST_OWNER'],
    [() => users.delete(ana.id), 'LAST_OWNER'],
    [() => users.update(ana.id, { isActive: false }), 'LAST_OWNER'],
  ];
  for (const [call, code] of refusals) await expect(call()).rejects.toMatchObject({ code });
  for (const options of ['admin', { roles: 'admin' }, { role: 'Admin' }, { role: null }, null]) {
    expect(() => host.auth.requireMember(options)).toThrow(/requireMember/);
  }
});

test('while it is off, the host keeps its own /api/orgs and is told what to set', async () => {
  const host = await start(newEmbeddedStore(), (app, auth) => {
    app.use(auth.router);
    app.get('/api/orgs', (_req, res) => res.json('own'));
  });
  expect((await new Visitor(host).get('/api/orgs')).body).toBe('own');
  expect(() => host.auth.requireMember()).toThrow(/GALLETA_ORGS=on/);
  await expect(host.auth.orgs.get('x')).rejects.toMatchObject({ code: 'FEATURE_OFF' });
});
