import otherBcrypt from 'bcryptjs';
import { mongo } from 'mongoose';
import { closingAfterEach, startApi } from '../support/api';
import { startHost } from '../support/host';
import { FOREIGN_HASHES, importInto } from '../support/imports';
import { describeWith, inMongo, newMongoStore } from '../support/stores';
import { newPerson, PASSWORD, statusesOf, Visitor } from '../support/visitor';

const { UUID, Binary, ObjectId, Long } = mongo.BSON;
const theirs = (fields = {}) => ({
  ...newPerson(),
  password: otherBcrypt.hashSync(PASSWORD, 4),
  ...fields,
});

async function storeWith(prepare) {
  const store = newMongoStore();
  await inMongo(store, (db) => prepare(db.collection('users'), db));
  return store;
}

describeWith('MONGOD')('a users collection that another program made', () => {
  const [start, host] = [closingAfterEach(startApi), closingAfterEach(startHost)];
  const startOn = async (prepare) => start(await storeWith(prepare));

  test('whatever type a field has, the account can be managed and gains nothing', async () => {
    const odd = [
      { role: ['editor'] },
      { role: ['admin'] },
      { role: { name: 'admin' } },
      { role: 7 },
      { role: null },
      { role: true },
      { email: 42 },
      { email: undefined },
      { first_name: { given: 'A' } },
      { galleta: 'text' },
      { galleta: null },
      { galleta: { securityStamp: 5, permissions: { VIEW_USERS: 'false' } } },
    ].map((fields) => theirs({ _id: new ObjectId(), ...fields }));
    const api = await startOn((users) => users.insertMany(odd));
    const admin = await api.signedIn({ role: 'admin' });
    expect((await admin.put(`/api/users/${admin.id}`, { role: 'user' })).body.code).toBe(
      'LAST_ADMIN',
    );
    const listed = async (role) => (await admin.get(`/api/users?role=${role}`)).body.payload.length;
    expect([await listed('admin'), await listed('user'), await listed('7')]).toEqual([1, 11, 1]);

    for (const { _id } of odd) {
      const path = `/api/users/${_id}`;
      expect((await admin.get(path)).body.payload.effectivePermissions).toEqual([]);
      const replies = [
        await admin.put(path, { password: 'a new password' }),
        await admin.put(path, { isActive: false }),
      ];
      expect(statusesOf(replies)).toEqual([200, 200]);
    }
    expect(await inMongo(api.settings, (db) => db.collection('users').findOne())).toMatchObject({
      role: ['editor'],
    });
    for (const { _id } of odd) expect((await admin.delete(`/api/users/${_id}`)).status).toBe(200);
  });

  test('a state that is not plainly active lets nobody in', async () => {
    const people = ['false', 0, 'no', {}, 'true', 1].map((isActive) => theirs({ isActive }));
    const api = await startOn((users) => users.insertMany(people));
    const replies = await Promise.all(people.map(({ email }) => api.visitor().login({ email })));
    expect(replies.map(({ status }) => status)).toEqual([403, 403, 403, 403, 200, 200]);
    expect(await api.services.store.users.list({ isActive: false, limit: 9 })).toHaveLength(4);
  });

  test('users with ids of any type work like any other, also inside a host', async () => {
    const ids = [
      new UUID(),
      String(new UUID()),
      'auth0|a:b',
      'f'.repeat(24),
      7,
      Long.fromString('9007199254740993'),
      new Binary(Buffer.alloc(16, 1), 3),
      new ObjectId(),
    ];
    const people = ids.map((_id) => theirs({ _id }));
    const store = await storeWith((users) =>
      users.insertMany([...people, theirs({ email: 'root@example.com', role: 'admin' })]),
    );
    const app = await host(store, (express, auth) => express.use(auth.router));
    const admin = new Visitor(app);
    await admin.login({ email: 'root@example.com' });

    const seen = [];
    for (let cursor = ''; cursor !== null;) {
      const { body } = await admin.get(`/api/users?limit=2&cursor=${encodeURIComponent(cursor)}`);
      seen.push(...body.payload.map(({ email }) => email));
      cursor = body.nextCursor;
    }
    expect(seen.sort()).toEqual([...people.map(({ email }) => email), 'root@example.com'].sort());

    for (const { email } of people) {
      const visitor = new Visitor(app);
      await visitor.login({ email });
      const id = encodeURIComponent((await visitor.current()).body.payload._id);
      const replies = [
        await visitor.refresh(),
        await visitor.put('/api/users/me', { phone: '1' }),
        await visitor.get('/api/users/me'),
        await admin.put(`/api/users/${id}`, { isActive: false }),
      ];
      expect([email, statusesOf(replies), await visitor.isSignedIn()]).toEqual([
        email,
        [200, 200, 200, 200],
        false,
      ]);
      expect((await admin.get(`/api/audit?user=${id}`)).body.payload).not.toEqual([]);
    }
  });

  test('a foreign hash, or one stored as bytes, signs in and is left as it is', async () => {
    const people = [
      theirs({ password: FOREIGN_HASHES['Django Argon2'] }),
      theirs({ password: new Binary(Buffer.from(theirs().password)) }),
    ];
    const api = await startOn((users) => users.insertMany(people));
    for (const { email } of people) expect((await api.visitor().login({ email })).status).toBe(200);
    expect((await inMongo(api.settings, (db) => db.collection('users').findOne())).password).toBe(
      people[0].password,
    );
  });

  test('an index that is already there is used', async () => {
    const api = await startOn((users) => users.createIndex({ role: 1, _id: -1 }));
    const names = (await inMongo(api.settings, (db) => db.collection('users').indexes())).map(
      ({ name }) => name,
    );
    expect(names.filter((name) => name.includes('role'))).toEqual(['role_1__id_-1']);
  });

  test.each([
    [
      'username_1',
      (users) =>
        users.createIndex({ username: 1 }, { unique: true }).then(() => users.insertOne(theirs())),
    ],
    [
      'age',
      (_users, db) =>
        db.createCollection('users', {
          validator: {
            $jsonSchema: { required: ['age'], properties: { password: { maxLength: 9 } } },
          },
        }),
    ],
  ])(
    'a refusal by their rule on %s is named at the start, in the log and in an import',
    async (name, prepare) => {
      const api = await startOn(prepare);
      expect(api.services.store.warnings).toEqual([
        expect.stringMatching(new RegExp(`${name}\\b.*will refuse`)),
      ]);
      const { status, body } = await api.visitor().register(newPerson());
      expect([status, body.code]).toEqual([409, 'STORE_REFUSED']);
      expect(api.log.join()).toMatch(new RegExp(`refused by .*${name}\\b`));
      expect(api.log.join()).not.toContain('$2b$');
      expect((await importInto(api, 'email\nnew@example.com')).output).toMatch(
        new RegExp(`Line 2: refused by .*${name}\\b`),
      );
    },
  );

  test('the URL’s options are honoured, unless they would weaken a promise', async () => {
    const store = newMongoStore();
    const withOptions = async (query) =>
      (await start({ ...store, MONGO_URL: `${store.MONGO_URL}?${query}` })).services.store.warnings;
    expect(await withOptions('minPoolSize=25&maxPoolSize=100&w=majority&retryWrites=true')).toEqual(
      [],
    );
    expect(await withOptions('minPoolSize=25')).toEqual([]);
    expect(await withOptions('w=0&readPreference=secondary&maxStalenessSeconds=120')).toEqual(
      ['w=0', 'readPreference', 'maxStaleness'].map((name) =>
        expect.stringMatching(`${name}.*overruled`),
      ),
    );
  });

  test('a root user without authSource gets that hint', async () => {
    const store = newMongoStore();
    const user = store.DB_NAME;
    await inMongo({ ...store, DB_NAME: 'admin' }, (db) =>
      db.command({ createUser: user, pwd: 's3cret', roles: ['root'] }),
    );
    const MONGO_URL = `${store.MONGO_URL.replace('//', `//${user}:s3cret@`)}app`;
    await expect(start({ ...store, MONGO_URL })).rejects.toThrow('add ?authSource=admin');
    await start({ ...store, MONGO_URL: `${MONGO_URL}?authSource=admin` });
  });
});
