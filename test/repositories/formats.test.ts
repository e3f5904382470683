// The fixtures are stores as format 1 wrote them. They must open in every later release,
// so they are never edited: a new format adds its own.
import fs from 'node:fs';
import path from 'node:path';
import { DatabaseSync } from '@photostructure/sqlite';
import { mongo } from 'mongoose';
import { embeddedFileIn } from '../../src/repositories/open-store';
import { FORMAT_VERSION } from '../../src/repositories/store';
import { closingAfterEach, startApi } from '../support/api';
import { inMongo, onBothStores } from '../support/stores';
import { PASSWORD, statusesOf } from '../support/visitor';

const fixture = (name) => fs.readFileSync(path.join(__dirname, '..', 'fixtures', name), 'utf8');

async function restoreFormat1(settings, claimedVersion = 1) {
  if (!settings.MONGO_URL) {
    const db = new DatabaseSync(embeddedFileIn(settings.DATA_DIR));
    db.exec(`${fixture('format-1.sql')} PRAGMA user_version = ${claimedVersion}`);
    db.close();
    return settings;
  }
  await inMongo(settings, async (db) => {
    for (const [name, documents] of Object.entries(
      mongo.BSON.EJSON.parse(fixture('format-1.json')),
    ))
      await db.collection(name).insertMany(documents);
    await db
      .collection('galleta_meta')
      .updateOne({ _id: 'format' }, { $set: { version: claimedVersion } });
  });
  return settings;
}

onBothStores((newStore) => {
  const start = closingAfterEach(startApi);

  test('a format 1 store opens with its accounts, sessions, roles and events', async () => {
    const api = await start({
      ...(await restoreFormat1(newStore())),
      JWT_SECRET: 'fixture',
      SESSION_MAX_TTL: '100y',
    });
    const ana = api.visitor();
    ana.cookies = JSON.parse(fixture('format-1-cookies.json'))[
      api.settings.MONGO_URL ? 'mongo' : 'sqlite'
    ];
    expect((await ana.get('/api/users/me')).body.payload).toMatchObject({
      email: 'Ana@example.com',
      role: 'baker',
      effectivePermissions: ['BAKE', 'VIEW_AUDIT'],
    });
    expect((await ana.get('/api/audit')).body.payload.map(({ action }) => action)).toEqual([
      'login.succeeded',
      'user.created',
    ]);
    const replies = [
      await ana.refresh(),
      await ana.login({ email: 'ana@example.com', password: PASSWORD.repeat(5) }),
      await ana.post('/auth/login', { name: 'ana', pin: '0042' }),
    ];
    expect(statusesOf(replies)).toEqual([200, 200, 200]);
  });

  test('a store from a later release is refused, with the remedy', async () => {
    await expect(start(await restoreFormat1(newStore(), FORMAT_VERSION + 1))).rejects.toThrow(
      /has format \d+, .* upgrade Galleta/,
    );
  });
});
