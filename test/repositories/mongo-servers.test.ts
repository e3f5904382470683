import { isRegExp } from 'node:util/types';
import { mongo } from 'mongoose';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { openMongoStore } from '../../src/repositories/mongo';
import { explainFailure } from '../../src/repositories/mongo/explain-failure';
import { closingAfterEach, startApi } from '../support/api';
import { readDoc } from '../support/docs';
import { describeWith, newMongoStore } from '../support/stores';
import { freePort } from '../support/waiting';

/** Answers the first handshake of each connection, in the form that every MongoDB does. */
async function startOldServer(maxWireVersion) {
  const body = mongo.BSON.serialize({ ok: 1, ismaster: true, minWireVersion: 0, maxWireVersion });
  const server = createServer((socket) => {
    socket
      .on('error', () => undefined)
      .once('data', (request) => {
        const head = Buffer.alloc(36);
        [36 + body.length, 1, request.readInt32LE(4), 1, 0, 0, 0, 0, 1].forEach((value, index) =>
          head.writeInt32LE(value, index * 4),
        );
        socket.write(Buffer.concat([head, body]));
      });
  });
  const port = await freePort();
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `mongodb://127.0.0.1:${port}/?serverSelectionTimeoutMS=1500`,
    close: () => server.close(),
  };
}

const [start, startOld] = [startApi, startOldServer].map(closingAfterEach);
afterEach(() => jest.restoreAllMocks());

test('a server older than the documented one is refused by name', async () => {
  const [, oldest] = /MongoDB ([\d.]+) is the oldest/.exec(readDoc('docs/deployment.md'));
  await expect(openMongoStore((await startOld(8)).url, 'db')).rejects.toThrow(
    `the server is MongoDB 4.2, and Galleta needs MongoDB ${oldest} or later`,
  );
});

test.each([
  'ana:s3cret%',
  'ana:50%s3cret',
  'ana:s3cret%ff',
  'an%a:s3cret',
  'ana:s3cret[1]',
  'a/na:s3cret',
])('the login %s in MONGO_URL gets advice, and is not shown', async (login) => {
  const url = `mongodb://${login}@127.0.0.1:${await freePort()}/db`;
  const { message } = await openMongoStore(url, undefined).catch((error) => error);
  expect(message).toMatch(/MONGO_URL.*percent-encode.*%25/);
  expect(message).not.toContain('s3cret');
});

test('a % that reads as an escape is suspected only when the login fails', () => {
  const url = 'mongodb://ana:100%25@db/?appName=@shop@';
  expect(explainFailure('Authentication failed.', url)).toContain('holds a %');
  expect(explainFailure('Timed out', url)).toBe('Timed out');
});

function emptyOperatorsIn(value) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    key.startsWith('$') && JSON.stringify(inner) === '{}' && !isRegExp(inner)
      ? [key]
      : emptyOperatorsIn(inner),
  );
}

describeWith('MONGOD')('the commands that the driver sends', () => {
  test('hold no empty operator, which MongoDB 4.4 refuses', async () => {
    const commands = [];
    const { connect } = mongo.MongoClient.prototype;
    jest.spyOn(mongo.MongoClient.prototype, 'connect').mockImplementation(function () {
      this.on('commandStarted', ({ command }) => commands.push(command));
      return connect.call(this);
    });
    const settings = newMongoStore();
    const api = await start({
      ...settings,
      MONGO_URL: `${settings.MONGO_URL}?monitorCommands=true`,
    });
    const { users, roles, permissions, sessions } = api.services.store;
    const ana = await api.signedIn({ phone: '555 0100' });
    const [session] = await sessions.listByUser(ana.id, { limit: 1 });

    expect(await users.update(ana.id, { first_name: 'Eva' })).toMatchObject({ first_name: 'Eva' });
    expect(await users.update(ana.id, { phone: null })).toMatchObject({ phone: null });
    expect(await users.update(ana.id, {})).toMatchObject({ first_name: 'Eva' });
    expect(await users.update(ana.id, {}, { role: 'another' })).toBeNull();
    expect([
      await permissions.insert({ code: 'BARE' }),
      await permissions.insert({ code: 'BARE' }),
    ]).toEqual([true, false]);
    expect([await permissions.update('BARE', {}), await roles.update('nobody', {})]).toEqual([
      true,
      false,
    ]);
    await sessions.markMany([session.id], {});
    expect((await ana.post('/api/sessions/refresh')).status).toBe(200);
    await ana.post('/api/auth/requestPassword', ana.person);
    await api.services.background.close();

    expect(JSON.stringify(commands)).toContain('{"$set":{"first_name":"Eva"}}');
    expect(emptyOperatorsIn(commands)).toEqual([]);
  });
});
