import otherBcrypt from 'bcryptjs';
import { Types } from 'mongoose';
import { announce } from '../../src/announce';
import { closingAfterEach, startApi } from '../support/api';
import { describeWith, inMongo, newMongoStore } from '../support/stores';
import { newPerson, signUp } from '../support/visitor';
import { eventually } from '../support/waiting';

const adoptmeUser = (email, password, fields = {}) => ({
  _id: new Types.ObjectId(),
  first_name: 'Old',
  last_name: 'Timer',
  email,
  password: otherBcrypt.hashSync(password, 4),
  role: 'user',
  pets: [{ _id: new Types.ObjectId() }],
  __v: 0,
  ...fields,
});

describeWith('MONGOD')('an existing Adoptme database', () => {
  const start = closingAfterEach(startApi);
  async function startOn(...users) {
    const store = newMongoStore();
    await inMongo(store, async (db) => {
      await db.collection('users').createIndex({ email: 1 }, { unique: true });
      await db.collection('users').insertMany(users);
      await db.collection('sessions').insertOne({ theirs: true });
    });
    return start(store);
  }
  const inUsers = (api, work) => inMongo(api.settings, (db) => work(db.collection('users')));
  async function whoIs(api, email, password) {
    const visitor = api.visitor();
    await visitor.login({ email, password });
    return (await visitor.current()).body.payload?._id;
  }

  test('its users sign in as they are, and a login writes nothing to them', async () => {
    const user = adoptmeUser('Old.Timer@Example.com ', '123');
    const api = await startOn(user);
    expect(await whoIs(api, 'old.timer@example.com', '123')).toBe(String(user._id));
    expect(
      (await api.visitor().register(newPerson({ email: 'OLD.timer@example.com' }))).body.code,
    ).toBe('USER_EXISTS');
    expect(await inUsers(api, (users) => users.findOne())).toEqual(user);

    const visitor = api.visitor();
    await visitor.post('/api/sessions/unprotectedLogin', { email: user.email, password: '123' });
    expect((await visitor.get('/api/sessions/unprotectedCurrent')).body.payload.pets).toEqual([
      { _id: String(user.pets[0]._id) },
    ]);
  });

  test('an edit keeps the fields that Galleta does not know, and its collections collide with none', async () => {
    const unknown = {
      documents: [{ name: 'id' }],
      last_connection: new Date(5),
      permissions: ['theirs'],
    };
    const user = adoptmeUser('old@example.com', '123', unknown);
    const api = await startOn(user);
    const visitor = api.visitor();
    await visitor.login({ email: user.email, password: '123' });
    await visitor.put('/api/users/me/password', {
      current_password: '123',
      password: 'a longer one',
    });
    const stored = await inUsers(api, (users) => users.findOne());
    expect(stored).toMatchObject({ ...unknown, pets: user.pets, __v: 0 });
    expect(otherBcrypt.compareSync('a longer one', stored.password)).toBe(true);
    const names = await inMongo(api.settings, async (db) =>
      (await db.collections()).map((c) => c.collectionName),
    );
    expect(names.filter((name) => !name.startsWith('galleta_')).sort()).toEqual([
      'sessions',
      'users',
    ]);
  });

  test('emails that differ only in case stay two accounts, and the start names them', async () => {
    const [upper, lower] = [
      adoptmeUser('Ana@example.com', 'upper'),
      adoptmeUser('ana@example.com', 'lower'),
    ];
    const api = await startOn(upper, lower, adoptmeUser('alone@example.com', 'x'));
    expect(await whoIs(api, 'Ana@example.com', 'upper')).toBe(String(upper._id));
    expect(await whoIs(api, 'ana@example.com', 'lower')).toBe(String(lower._id));
    expect(await whoIs(api, 'ANA@example.com', 'lower')).toBe(String(lower._id));
    expect(await whoIs(api, 'ana@example.com', 'upper')).toBeUndefined();
    await announce(api.services);
    await eventually(() =>
      expect(api.log.join()).toMatch(/differ only in case.*Ana@example.com.*ana@example.com/),
    );
    expect(api.log.join()).not.toContain('alone@');

    for (const { email, password } of [
      { ...upper, password: 'upper' },
      { ...lower, password: 'lower' },
    ]) {
      const visitor = api.visitor();
      await visitor.login({ email, password });
      expect((await visitor.put('/api/users/me', { email, phone: '555' })).status).toBe(200);
    }
  });

  test('the other application can go on writing', async () => {
    const api = await startOn(adoptmeUser('first@example.com', '123'));
    const ana = await signUp(api);
    await ana.current();
    await inUsers(api, async (users) => {
      await users.insertMany([
        adoptmeUser('Late@example.com', '123'),
        adoptmeUser('late@example.com', '456'),
      ]);
      await users.updateOne(
        { email: ana.person.email },
        { $set: { email: 'moved@example.com', role: 'premium' } },
      );
    });
    expect(await whoIs(api, 'LATE@example.com', '123')).toBeDefined();
    expect((await api.visitor().register(ana.person)).status).toBe(200);
    await api.services.housekeeping.sweep();
    expect((await ana.current()).body.payload).toMatchObject({
      email: 'moved@example.com',
      role: 'premium',
    });
    expect((await ana.get('/api/users/me')).body.payload.effectivePermissions).toEqual([]);
  });
});
