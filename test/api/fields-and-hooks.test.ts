import { Types } from 'mongoose';
import { z } from 'zod';
import { Refusal } from '../../src';
import { closingAfterEach } from '../support/api';
import { startHost } from '../support/host';
import { inMongo, onBothStores } from '../support/stores';
import {
  claimsOf,
  newPerson,
  PASSWORD,
  signUp,
  statusesOf,
  times,
  Visitor,
} from '../support/visitor';

const fields = {
  age: z.number().int().min(0),
  born: z.date().optional(),
  phone: z.string().min(3).optional(),
};

onBothStores((newStore) => {
  const startAny = closingAfterEach(startHost);
  const start = (options) =>
    startAny(
      newStore(),
      (app, auth) => {
        app.use(auth.router);
        app.get('/as/:id', async (req, res) =>
          res.send(await auth.signIn(req, res, req.params.id)),
        );
      },
      options,
    );

  test('declared fields are checked, stored with their types, documented, and kept out of tokens', async () => {
    const cart = new Types.ObjectId();
    const host = await start({
      fields,
      hooks: { beforeRegister: ({ input }) => ({ ...input, cart }) },
    });
    const register = async (more) => (await new Visitor(host).register(newPerson(more))).body;
    expect(await register({})).toMatchObject({ code: 'INCOMPLETE_VALUES', field: 'age' });
    for (const age of [-1, 'old', { $gt: 0 }])
      expect(await register({ age })).toMatchObject({ code: 'INVALID_FIELD', field: 'age' });

    const ana = await signUp(
      host,
      newPerson({ age: '30', born: '2000-01-31', phone: '555', role: 'admin', cart: 'mine' }),
    );
    const born = new Date('2000-01-31');
    const user = await host.auth.users.get(ana.id);
    expect(user).toMatchObject({ age: 30, born, phone: '555', role: 'user' });
    expect([user.cart._bsontype, String(user.cart)]).toEqual(['ObjectId', String(cart)]);
    expect(claimsOf(ana.cookies.coderCookie)).not.toHaveProperty('age');
    await ana.put('/api/users/me', { age: 99 });
    expect((await ana.get('/api/users/me')).body.payload).toMatchObject({
      age: 30,
      born: born.toISOString(),
    });
    if (host.settings.MONGO_URL) {
      expect(
        await inMongo(host.settings, (db) =>
          db.collection('users').countDocuments({ age: 30, born, cart }),
        ),
      ).toBe(1);
    }

    const { paths } = (await ana.get('/openapi.json')).body;
    expect(
      paths['/api/sessions/register'].post.requestBody.content['application/json'].schema,
    ).toMatchObject({
      properties: { age: { type: 'integer', minimum: 0 } },
      required: ['first_name', 'last_name', 'email', 'password', 'age'],
    });
  });

  test('users.* follows the admin API’s rules and events, and shows no hash', async () => {
    const { auth, log } = await start({ fields });
    const admin = await auth.users.create(
      newPerson({ age: 1, role: 'admin', born: new Date(0), typo: 1 }),
    );
    const ana = await auth.users.create(newPerson({ age: 2, pin: '1234' }));
    expect(JSON.stringify(ana)).not.toContain('$2b$');
    expect(log.join()).toContain('lacks them: typo');
    await expect(
      auth.users.create({ ...newPerson({ age: 1 }), email: ana.email }),
    ).rejects.toMatchObject({ code: 'USER_EXISTS' });
    await expect(auth.users.update(ana._id, { age: -1 })).rejects.toMatchObject({ field: 'age' });
    await expect(auth.users.delete(admin._id)).rejects.toMatchObject({ code: 'LAST_ADMIN' });

    const changed = await auth.users.update(new Types.ObjectId(admin._id), { age: 5, born: null });
    expect([changed.age, 'born' in changed]).toEqual([5, false]);
    expect(await auth.users.findByEmail(ana.email.toUpperCase())).toEqual(ana);
    const first = await auth.users.list({ limit: 1 });
    expect([first.users, (await auth.users.list({ cursor: first.nextCursor })).users]).toEqual([
      [ana],
      [changed],
    ]);
    expect(await auth.users.delete(ana._id)).toEqual(ana);
    const { get, update, findByEmail } = auth.users;
    expect(
      await Promise.all([
        get(ana._id),
        get('nonsense'),
        update(ana._id, {}),
        auth.users.delete(ana._id),
        findByEmail({ $ne: '' }),
      ]),
    ).toEqual(times(5, () => null));
  });

  test('hooks run for every way to register and to sign in, and see no secret', async () => {
    const seen = [];
    const names = ['beforeRegister', 'afterRegister', 'beforeSignIn', 'afterSignIn', 'afterDelete'];
    const hooks = Object.fromEntries(
      names.map((name) => [name, (event) => void seen.push([name, event])]),
    );
    const host = await start({ hooks });
    const person = newPerson({ username: 'ana', pin: '1234' });
    const { _id } = await host.auth.users.create(person);
    const visitor = await signUp(host);
    await visitor.post('/api/auth/login', person);
    await visitor.post('/auth/login', { name: 'ana', pin: '1234' });
    await visitor.post('/api/sessions/unprotectedLogin', person);
    expect((await visitor.get(`/as/${_id}`)).text).toBe('signed-in');
    const { cookie, accessToken } = await host.auth.sessions.create(_id);
    for (const headers of [{ cookie }, { authorization: `Bearer ${accessToken}` }]) {
      expect(await new Visitor(host, headers).isSignedIn()).toBe(true);
    }
    await host.auth.sessions.endAll(_id);
    expect(await visitor.isSignedIn()).toBe(false);
    await host.auth.users.delete(_id);
    expect(names.map((name) => seen.filter(([ran]) => ran === name).length)).toEqual([
      2, 2, 6, 6, 1,
    ]);
    expect(JSON.stringify(seen)).not.toMatch(new RegExp(`${PASSWORD}|\\$2b\\$|"1234"`));
  });

  test('a Refusal is a 403, any other fault a 500 with nothing stored, and an after hook undoes nothing', async () => {
    const hooks = {
      beforeRegister({ input }) {
        if (input.first_name === 'Refused') throw new Refusal('Invitation only');
        if (input.first_name === 'Broken') throw new Error('private detail');
        return input.first_name === 'Sly' ? { passwordHash: 'x' } : undefined;
      },
      afterRegister: () => Promise.reject(new Error('too late')),
      beforeSignIn({ user }) {
        if (user.first_name === 'Barred') throw new Refusal('Not today');
      },
    };
    const host = await start({ hooks });
    const visitor = new Visitor(host);
    const people = ['Refused', 'Broken', 'Sly', 'Barred'].map((first_name) =>
      newPerson({ first_name }),
    );
    const replies = await Promise.all(people.map(visitor.register));
    expect(replies.map(({ status, body }) => [status, body.error])).toEqual([
      [403, 'Invitation only'],
      [500, 'Internal server error'],
      [500, 'Internal server error'],
      [200, undefined],
    ]);
    expect((await host.auth.users.list()).users).toHaveLength(1);
    expect([(await visitor.login(people[3])).body.code, visitor.cookies]).toEqual(['REFUSED', {}]);
    for (const text of ['private detail', 'too late', 'passwordHash is not'])
      expect(host.log.join()).toContain(text);
  });

  test('slow hooks hold up nobody else, and parallel registrations run afterRegister once', async () => {
    let release;
    const held = new Promise((resolve) => (release = resolve));
    const afterRegister = jest.fn();
    const beforeRegister = ({ input }) => (input.first_name === 'Slow' ? held : undefined);
    const host = await start({ hooks: { beforeRegister, afterRegister } });
    const slow = newPerson({ first_name: 'Slow' });
    const waiting = times(8, () => new Visitor(host).register(slow));
    await signUp(host);
    release();
    expect(statusesOf(await Promise.all(waiting))).toEqual([200, ...times(7, () => 400)]);
    expect(afterRegister).toHaveBeenCalledTimes(2);
  });
});
