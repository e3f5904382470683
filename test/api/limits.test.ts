import { once } from 'node:events';
import { WebSocket, WebSocketServer } from 'ws';
import { MINUTE } from '../../src/lib/clock';
import { closingAfterEach, startApi } from '../support/api';
import { current_password } from '../support/factors';
import { startHost } from '../support/host';
import { newEmbeddedStore, onBothStores } from '../support/stores';
import { signUp } from '../support/visitor';

const [start, host] = [closingAfterEach(startApi), closingAfterEach(startHost)];

test('a narrowed key shows a proxy no role, and changes nothing of its owner’s by any route', async () => {
  const api = await start(newEmbeddedStore());
  const owner = await api.signedIn({ permissions: { MANAGE_USERS: true } });
  const { key } = (
    await owner.post('/api/users/me/keys', {
      name: 'k',
      permissions: ['MANAGE_USERS'],
      current_password,
    })
  ).body.payload;
  const script = api.visitor({ authorization: `Bearer ${key}` });
  const { status, headers } = await script.get('/api/sessions/check');
  expect([status, headers['x-user-id'], headers['x-user-role']]).toEqual([
    204,
    owner.id,
    undefined,
  ]);
  const replies = [
    await script.put(`/api/users/${owner.id}`, { first_name: 'Changed' }),
    await script.delete(`/api/users/${owner.id}/sessions`),
    await script.put(`/api/users/${(await api.account()).id}`, { first_name: 'Changed' }),
  ];
  expect(replies.map(({ status }) => status)).toEqual([403, 403, 200]);
});

test('SESSION_END_NEEDS_SIGN_IN holds on the administrator’s route too', async () => {
  const api = await start({ ...newEmbeddedStore(), SESSION_END_NEEDS_SIGN_IN: 'on' });
  const admin = await api.signedIn({ role: 'admin' });
  api.clock.advance(6 * MINUTE);
  expect((await admin.delete(`/api/users/${admin.id}/sessions`)).body.code).toBe(
    'FRESH_SIGN_IN_REQUIRED',
  );
});

onBothStores((newStore) => {
  test('a socket or a stream lasts only while its guard would let it in', async () => {
    const app = await host(
      newStore(),
      (app, auth, server) => {
        const guards = {
          '/any': auth.requireAuth,
          '/role': auth.requireRole('doctor'),
          '/permission': auth.requirePermission('TREAT'),
        };
        const sockets = new WebSocketServer({ noServer: true });
        app.use(auth.router);
        app.get('/stream', guards['/role'], (req, res) => {
          res.flushHeaders();
          auth.onSessionEnd(req, () => res.end('over'));
        });
        server.on('upgrade', (req, socket, head) =>
          guards[req.url](req, socket, () =>
            sockets.handleUpgrade(req, socket, head, () => undefined),
          ),
        );
      },
      { permissions: { TREAT: 'Treat patients' }, roles: { doctor: ['TREAT'] } },
    );
    const [ana, admin] = [await signUp(app), await signUp(app)];
    await app.auth.users.update(ana.id, { role: 'doctor' });
    await app.auth.users.update(admin.id, { role: 'admin' });
    const headers = { cookie: `coderCookie=${ana.cookies.coderCookie}` };
    const [any, role, permission] = ['/any', '/role', '/permission'].map(
      (path) => new WebSocket(app.url + path, { headers }),
    );
    await Promise.all([any, role, permission].map((socket) => once(socket, 'open')));
    const stream = await fetch(`${app.url}/stream`, { headers });

    await Promise.all([
      once(permission, 'close'),
      admin.put('/api/roles/doctor', { permissions: [] }),
    ]);
    expect(role.readyState).toBe(WebSocket.OPEN);
    await Promise.all([once(role, 'close'), app.auth.users.update(ana.id, { role: 'user' })]);
    expect([await stream.text(), any.readyState]).toEqual(['over', WebSocket.OPEN]);
    any.terminate();
  });
});
