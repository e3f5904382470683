import { once } from 'node:events';
import { Server } from 'socket.io';
import { io as connect } from 'socket.io-client';
import { WebSocket } from 'ws';
import { PollingConnection } from '../../src/middleware/polling-connection';
import { closingAfterEach } from '../support/api';
import { startHost } from '../support/host';
import { newEmbeddedStore, onBothStores } from '../support/stores';
import { signUp } from '../support/visitor';
import { eventually } from '../support/waiting';

const start = closingAfterEach(startHost);
const open = closingAfterEach((socket) => socket);
const cookieOf = ({ cookies }) => ({ cookie: `coderCookie=${cookies.coderCookie}` });

const inEngine = (io, guard) => io.engine.use(guard);
const withSocket = (io, guard) => io.use((socket, next) => guard(socket.request, socket, next));
const withEmptyObject = (io, guard) => io.use((socket, next) => guard(socket.request, {}, next));
const members = (auth) => [auth.requireRole('user'), auth.requireMember()];

/** Ben is a member of North and of South, and Ana owns both. */
async function scene(store, place, guardsOf = members, options = {}) {
  let io;
  const build = (app, auth, server) => {
    app.use(auth.router);
    io = new Server(server, options);
    for (const guard of guardsOf(auth)) place(io, guard);
  };
  const host = await start({ ...store, ORGS: 'on' }, build, { roles: { guest: [] } });
  await open({ close: () => io.engine.close() });
  const [ana, ben] = [await signUp(host), await signUp(host)];
  const ids = [];
  for (const name of ['North', 'South']) {
    const { _id } = await host.auth.orgs.create({ name, ownerId: ana.id });
    await host.auth.orgs.setMember(_id, ben.id, 'member');
    ids.push(_id);
  }
  return { host, io, ana, ben, north: ids[0], south: ids[1] };
}

const dial = ({ host, north }, who, transports) =>
  open(
    connect(host.url, {
      transports,
      reconnection: false,
      forceNew: true,
      query: { org: north },
      extraHeaders: cookieOf(who),
    }),
  );
const settled = (socket, transport) =>
  eventually(() =>
    expect([socket.connected, socket.io.engine.transport.name]).toEqual([true, transport]),
  );
const connected = ({ io }, count) =>
  eventually(() => expect(io.of('/').sockets.size).toBe(count), 10_000);

// What follows speaks engine.io by hand, as a client that does not play along would.
const addressOf = ({ host }, query) => `${host.url}/socket.io/?${query}`;
const poll = (at, who, query, init = {}) =>
  fetch(addressOf(at, `EIO=4&transport=polling&${query}`), { headers: cookieOf(who), ...init });
const post = (at, who, query, body) => poll(at, who, query, { method: 'POST', body });
const sidIn = (text) => /sid\W+?"([\w-]+)/.exec(text)[1];
const websocket = (at, who, query) =>
  new WebSocket(addressOf(at, `EIO=4&transport=websocket&${query}`), { headers: cookieOf(who) });

async function pollingHandshake(at, who) {
  const sid = sidIn(await (await poll(at, who, `org=${at.north}`)).text());
  await post(at, who, `org=${at.north}&sid=${sid}`, '40');
  await connected(at, 1);
  return sid;
}

async function websocketHandshake(at, who) {
  const socket = websocket(at, who, `org=${at.north}`);
  return { socket, sid: sidIn(String(await once(socket, 'message'))) };
}

/** Gives the new WebSocket, or nothing if the server would not move the connection to it. */
async function upgrade(at, who, query) {
  const socket = websocket(at, who, query);
  const isAnswered = await new Promise((resolve) => {
    socket.on('open', () => socket.send('2probe')).on('message', () => resolve(true));
    socket.on('error', () => resolve(false)).on('close', () => resolve(false));
  });
  if (!isAnswered) return undefined;
  socket.send('5');
  const isUpgraded = ({ upgraded }) => upgraded;
  await eventually(() => expect(Object.values(at.io.engine.clients).some(isUpgraded)).toBe(true));
  return socket;
}

const ENDINGS = {
  'a logout': ({ ben }) => ben.logout(),
  'a revocation': ({ host, ben }) => host.auth.sessions.endAll(ben.id),
  'a removal': ({ host, ben, north }) => host.auth.orgs.removeMember(north, ben.id),
  'a change of role': ({ host, ben }) => host.auth.users.update(ben.id, { role: 'guest' }),
  disabling: ({ host, ben }) => host.auth.users.update(ben.id, { isActive: false }),
};
const TRANSPORTS = [['polling'], ['websocket'], ['polling', 'websocket']];

onBothStores((newStore) => {
  describe.each([
    ['io.engine.use', inEngine],
    ['io.use', withSocket],
  ])('with guards in %s', (_name, place) => {
    test.each(Object.keys(ENDINGS))(
      '%s closes that user’s sockets, and no others',
      async (name) => {
        const at = await scene(newStore(), place);
        const sockets = [];
        for (const transports of TRANSPORTS) {
          for (const who of [at.ana, at.ben]) {
            sockets.push(await dial(at, who, transports));
            await settled(sockets.at(-1), transports.at(-1));
          }
        }
        await ENDINGS[name](at);
        await connected(at, 3);
        await eventually(() =>
          expect(sockets.map((each) => each.connected)).toEqual(
            TRANSPORTS.flatMap(() => [true, false]),
          ),
        );
      },
    );

    test.each([
      ['names another organisation', 'a removal', 'ben', 'south'],
      ['carries another user’s cookie', 'a logout', 'ana', 'north'],
    ])('an upgrade that %s still closes at %s', async (_how, ending, who, org) => {
      const at = await scene(newStore(), place);
      const sid = await pollingHandshake(at, at.ben);
      expect(await upgrade(at, at[who], `org=${at[org]}&sid=${sid}`)).toBeDefined();
      await ENDINGS[ending](at);
      await connected(at, 0);
    });

    test('polls that name another organisation end at the removal, and stay refused', async () => {
      const at = await scene(newStore(), place);
      const query = `org=${at.south}&sid=${await pollingHandshake(at, at.ben)}`;
      expect(await (await poll(at, at.ben, query)).text()).toMatch(/^40/);
      const waiting = poll(at, at.ben, query).catch(() => undefined);
      await ENDINGS['a removal'](at);
      await connected(at, 0);
      await waiting;
      expect((await post(at, at.ben, query, '42["say"]')).status).toBe(400);
    });
  });
});

describe('with guards in io.engine.use', () => {
  test('a client with no poll open is refused when it comes back', async () => {
    const at = await scene(newEmbeddedStore(), inEngine);
    const query = `org=${at.north}&sid=${await pollingHandshake(at, at.ben)}`;
    await at.ben.logout();
    await eventually(
      async () => expect((await post(at, at.ana, query, '42["say"]')).status).toBe(400),
      5000,
    );
    expect(await upgrade(at, at.ana, query)).toBeUndefined();
  });

  test('a WebSocket cannot be upgraded to a second one', async () => {
    const at = await scene(newEmbeddedStore(), inEngine);
    const { sid } = await websocketHandshake(at, at.ben);
    expect(await upgrade(at, at.ben, `org=${at.south}&sid=${sid}`)).toBeUndefined();
  });

  test.each([
    ['compressed', { httpCompression: { threshold: 0 } }, 'EIO=4'],
    ['JSONP', {}, 'EIO=4&j=0'],
    ['spelt with escapes', {}, '%45IO=4'],
    ['of the old protocol', { allowEIO3: true }, ''],
  ])('a handshake that is %s is held too', async (_name, options, more) => {
    const at = await scene(newEmbeddedStore(), inEngine, members, options);
    const address = addressOf(at, `transport=polling&org=${at.north}&${more}`);
    const foreign = { ...cookieOf(at.ben), 'sec-fetch-site': 'cross-site' };
    expect((await fetch(address, { headers: foreign })).status).toBe(403);

    const sid = sidIn(await (await fetch(address, { headers: cookieOf(at.ben) })).text());
    const keepPolling = () =>
      fetch(`${address}&sid=${sid}`, { headers: cookieOf(at.ana) }).then(
        ({ ok, status }) => (ok ? keepPolling() : status),
        () => 'cut',
      );
    const waiting = keepPolling();
    await eventually(() => expect(at.io.engine.clients[sid].transport.writable).toBe(true), 5000);
    await at.ben.logout();
    await eventually(() => expect(at.io.engine.clientsCount).toBe(0), 5000);
    expect(await waiting).toBe('cut');
  });

  test('optionalAuth lets a visitor poll and upgrade, but not carry on an ended session', async () => {
    const at = await scene(newEmbeddedStore(), inEngine, (auth) => [auth.optionalAuth]);
    const visitor = { cookies: {} };
    const sid = await pollingHandshake(at, at.ben);
    expect(await upgrade(at, visitor, `sid=${sid}`)).toBeDefined();
    const socket = await dial(at, visitor, ['polling', 'websocket']);
    await settled(socket, 'websocket');
    await at.ben.logout();
    await connected(at, 1);
    expect(socket.connected).toBe(true);
  });
});

test('a polling connection is forgotten when idle, but not while a request is open', async () => {
  const forgotten = jest.fn();
  const host = await start(newEmbeddedStore(), (app) =>
    app.get('/', async (req, res) => {
      const [busy, idle] = [new PollingConnection(10), new PollingConnection(50)];
      busy.add(req, res);
      await once(idle, 'close');
      res.json({ wasKept: !busy.destroyed });
      busy.once('close', forgotten);
    }),
  );
  expect(await (await fetch(host.url)).json()).toEqual({ wasKept: true });
  await eventually(() => expect(forgotten).toHaveBeenCalledTimes(1), 5000);
});

describe('with an empty object in io.use', () => {
  test('polling is refused, and the message says what to pass', async () => {
    const at = await scene(newEmbeddedStore(), withEmptyObject);
    const socket = await dial(at, at.ben, ['polling']);
    const outcome = await new Promise((resolve) =>
      socket.on('connect', () => resolve('let in')).on('connect_error', resolve),
    );
    expect(String(outcome)).toContain('(socket.request, socket, next)');
    expect(at.host.log.join()).toContain('(socket.request, socket, next)');
  });

  test('polling is held where a guard in io.engine.use saw the handshake', async () => {
    const at = await scene(newEmbeddedStore(), withEmptyObject);
    inEngine(at.io, at.host.auth.requireAuth);
    await settled(await dial(at, at.ben, ['polling', 'websocket']), 'websocket');
    await ENDINGS['a removal'](at);
    await connected(at, 0);
  });

  test('a WebSocket does not escape by an upgrade after it was let in', async () => {
    const at = await scene(newEmbeddedStore(), withEmptyObject);
    const { socket, sid } = await websocketHandshake(at, at.ben);
    socket.send('40');
    await connected(at, 1);
    expect(await upgrade(at, at.ben, `sid=${sid}`)).toBeUndefined();
    await at.ben.logout();
    await connected(at, 0);
  });

  test('a WebSocket that was upgraded before is not let in', async () => {
    const at = await scene(newEmbeddedStore(), withEmptyObject);
    const { socket, sid } = await websocketHandshake(at, at.ben);
    // It leaves the server's goodbye unanswered, so that its first connection stays open.
    socket.pause();
    const second = await upgrade(at, at.ben, `sid=${sid}`);
    second.send('40');
    expect(String(await once(second, 'message'))).toMatch(/^44/);
    socket.terminate();
  });
});
