import os from 'node:os';
import { Mongoose } from 'mongoose';
import { z } from 'zod';
import { closingAfterEach } from '../support/api';
import { startHost } from '../support/host';
import {
  describeWith,
  inMongo,
  newEmbeddedStore,
  newMongoStore,
  onBothStores,
} from '../support/stores';
import { newPerson, signUp, Visitor } from '../support/visitor';

const start = closingAfterEach(startHost);
const withRouter = (app, auth) => app.use(auth.router);
const serverFields = {
  plan: z.enum(['free', 'pro']).default('free'),
  paidAt: z.date(),
  credit: z.number(),
};

onBothStores((newStore) => {
  test('only hooks, auth.users and administrators write a server field, and a list filters on it', async () => {
    const store = newStore();
    const older = await signUp(await start(store, withRouter));
    const hooks = { beforeRegister: ({ input }) => (input.age > 60 ? { credit: 5 } : {}) };
    const host = await start(store, withRouter, {
      fields: { age: z.number().optional() },
      editable: ['age'],
      serverFields,
      hooks,
    });
    const { users } = host.auth;
    const ana = await signUp(host, newPerson({ age: 30, plan: 'pro', credit: 99 }));
    const bea = await signUp(host, newPerson({ age: 70 }));
    await ana.put('/api/users/me', { plan: 'pro', credit: 99 });
    await ana.put(`/api/users/${ana.id}`, { plan: 'pro' });
    expect((await ana.get('/api/users/me')).body.payload).toMatchObject({ plan: 'free' });
    expect([(await users.get(ana.id)).credit, (await users.get(older.id)).plan]).toEqual([
      undefined,
      'free',
    ]);
    expect((await new Visitor(host).get('/register')).text).not.toContain('plan');

    await users.update(ana.id, { role: 'admin' });
    expect((await ana.put(`/api/users/${bea.id}`, { plan: 'pro' })).status).toBe(200);
    await users.update(bea.id, { paidAt: new Date(2e12) });
    await expect(users.update(bea.id, { plan: 'gold' })).rejects.toMatchObject({ field: 'plan' });

    const found = async (where, more = {}) =>
      (await users.list({ where, ...more })).users.map(({ _id }) => _id);
    expect(await found({ plan: 'pro', credit: 5, age: 70, paidAt: new Date(2e12) })).toEqual([
      bea.id,
    ]);
    expect(await found({ plan: 'free' })).toEqual([ana.id, older.id]);
    expect(await found({ credit: null })).toEqual([ana.id, older.id]);
    expect(await found({ plan: 'free' }, { search: bea.person.email })).toEqual([]);
    for (const where of [
      { paln: 'pro' },
      { plan: undefined },
      { plan: { $ne: 'x' } },
      { password: 'x' },
    ])
      expect(await found(where)).toEqual([]);
    await users.list({ plan: 'pro' });
    expect(host.log.join()).toMatch(/paln is not a declared field.*users.list ignores plan/);
  });
});

test.each([
  [{ serverFields, editable: ['plan'] }, /editable/],
  [{ serverFields, fields: { plan: z.string() } }, /keep one/],
  [{ serverFields: { role: z.string() } }, /"role"/],
  [{ serverFields: { phone: z.string() } }, /"phone"/],
])('a server field that a user could set stops the start (%#)', async (options, message) => {
  await expect(start(newEmbeddedStore(), withRouter, options)).rejects.toThrow(message);
});

describeWith('MONGOD')('auth.userModel', () => {
  const connect = closingAfterEach(async ({ MONGO_URL, DB_NAME }) => {
    const mongoose = await new Mongoose().connect(MONGO_URL, {
      dbName: DB_NAME,
      runtimeAdapters: { os },
    });
    return { mongoose, close: () => mongoose.disconnect() };
  });

  test('gives no secret however it is asked, and changes nothing', async () => {
    const store = newMongoStore();
    const host = await start(store, withRouter, { serverFields });
    const { id } = await signUp(host);
    await host.auth.keys.create(id, { name: 'Script' });
    await inMongo(store, (db) =>
      db.collection('users').updateMany({}, { $set: { resetToken: '$2b$ of another program' } }),
    );
    const { mongoose } = await connect(store);
    const User = host.auth.userModel(mongoose);
    expect(host.auth.userModel(mongoose)).toBe(User);
    const Pet = mongoose.model(
      'Pet',
      new mongoose.Schema({ owner: { type: 'ObjectId', ref: 'User' } }),
    );
    await Pet.create({ owner: id });
    expect((await Pet.findOne().populate('owner')).owner).toMatchObject({
      id,
      first_name: 'Ana',
      plan: 'free',
    });
    expect(await User.findById(id).select('-_id -email -theme').lean()).not.toHaveProperty('email');
    expect(await User.findById(id, 'first_name -_id').lean()).toEqual({ first_name: 'Ana' });

    const selections = [
      undefined,
      'password',
      '+password',
      '-email',
      '-_id',
      'galleta.credentials',
      { password: 1, _id: 0 },
      { first_name: '$password' },
      { first_name: { copy: '$galleta' } },
      { all: '$$ROOT' },
      { _id: '$password' },
    ];
    const results = [
      await User.aggregate([{ $addFields: { copy: '$password' } }]),
      await User.find({}, null, { projection: { password: 1 } }).lean(),
      await User.find().lean().cursor().next(),
    ];
    for (const select of selections) {
      results.push(
        await User.find()
          .select(select ?? {})
          .lean(),
        await User.findById(id, select),
        await Pet.find().populate({ path: 'owner', select }).lean(),
      );
    }
    expect(JSON.stringify(results)).not.toMatch(/\$2b\$|galleta|digest/);

    const refused = [
      () => User.distinct('password'),
      () => User.find({ password: /^\$2/ }),
      () => User.create({ email: 'x@example.com' }),
      () => User.insertMany([{}]),
      () => User.updateMany({}, { role: 'admin' }),
      () => User.findByIdAndUpdate(id, { role: 'admin' }),
      () => User.findByIdAndDelete(id),
      () => User.bulkWrite([{ deleteMany: { filter: {} } }]),
      async () => (await User.findById(id)).deleteOne(),
    ];
    for (const call of refused)
      await expect(call()).rejects.toThrow(/read-only|no field|not in schema/);
    await mongoose.syncIndexes();
    expect(
      await inMongo(store, (db) => db.collection('users').indexExists('galleta_email_unique')),
    ).toBe(true);
  });
});
