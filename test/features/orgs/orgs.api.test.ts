import { MAX_OPEN_INVITATIONS } from '../../../src/features/orgs/invitations';
import { MAX_MEMBERS, MAX_ORGS_A_PERSON } from '../../../src/features/orgs/members';

import { DAY } from '../../../src/lib/clock';
import { createIdMaker } from '../../../src/lib/ids';
import { closingAfterEach, startApi } from '../../support/api';
import { startSmtp } from '../../support/smtp';
import { newEmbeddedStore, onBothStores } from '../../support/stores';
import { PASSWORD, newPerson, signUp, statusesOf, times } from '../../support/visitor';
import { accept, orgOn, outcomeOf } from './scene';

const newId = createIdMaker(Date);
const start = closingAfterEach(startApi);

let smtp;
beforeAll(async () => (smtp = await startSmtp()));
afterAll(() => smtp.close());

const orgWith = (api, ...roles) => orgOn(api, smtp, roles);

onBothStores((newStore) => {
  let api, other, admin;
  beforeAll(async () => {
    const settings = { ...newStore(), ORGS: 'on', SMTP_URL: smtp.url, RATE_LIMIT: 'off' };
    api = await startApi(settings);
    other = await startApi(settings);
    admin = await api.signedIn({ role: 'admin' });
  });
  afterAll(() => Promise.all([api.close(), other.close()]));

  const activeOwners = async (orgId) => {
    const { memberships, users } = api.services.store;
    const owners = await memberships.list({ orgId, role: 'owner', limit: 50 });
    return (await users.findByIds(owners.map(({ userId }) => userId))).filter(
      ({ isActive }) => isActive,
    );
  };

  test('an organisation is created, renamed, listed in pages and deleted, and the audit log tells', async () => {
    const { id, path, people, at, invite } = await orgWith(api, 'owner', 'member', 'member');
    const [ana, ben, cai] = people;
    await ana.put(path, { name: ' South\u00a0Shelter ' });
    expect((await ben.get(path)).body.payload).toMatchObject({
      _id: id,
      name: 'South Shelter',
      role: 'member',
    });

    const first = (await ben.get(`${path}/members?limit=2`)).body;
    const second = (await ben.get(`${path}/members?limit=2&cursor=${first.nextCursor}`)).body;
    expect([...first.payload, ...second.payload].map(({ _id }) => _id)).toEqual([
      cai.id,
      ben.id,
      ana.id,
    ]);
    expect(second.nextCursor).toBeNull();
    expect(
      JSON.stringify(api.openApi.paths['/api/orgs/{org}/members/{uid}'].put.requestBody),
    ).toMatch(/"enum":\["owner".*"required":\["role"/);
    expect((await ben.get(`${path}/members?role=owner`)).body.payload).toHaveLength(1);

    const newer = (await ana.post('/api/orgs', { name: 'Newer' })).body.payload;
    expect((await ana.get('/api/orgs?limit=1')).body).toMatchObject({
      payload: [{ _id: newer }],
      nextCursor: newer,
    });
    expect((await ana.get(`/api/orgs?cursor=${newer}`)).body.payload).toMatchObject([{ _id: id }]);

    await ana.put(at(ben), { role: 'admin' });
    await cai.delete(at(cai));
    const { token } = await invite(ana, cai.person.email);
    await ana.delete(path);
    expect([await ben.get(path), await accept(cai, token)].map(outcomeOf)).toEqual([
      'NOT_FOUND',
      'INVALID_LINK',
    ]);
    expect(await api.services.store.memberships.count(id)).toBe(0);
    const events = (await admin.get('/api/audit')).body.payload.filter(
      ({ details }) => details.orgId === id,
    );
    expect(events.map(({ action }) => action).reverse()).toEqual([
      'org.created',
      'member.added',
      'member.added',
      'org.updated',
      'member.updated',
      'member.removed',
      'invitation.sent',
      'org.deleted',
    ]);
  });

  test('each role may do exactly what is within it', async () => {
    const deeds = {
      rename: (who, { path }) => who.put(path, { name: 'New' }),
      'list invitations': (who, { path }) => who.get(`${path}/invitations`),
      'invite an admin': (who, { path }) =>
        who.post(`${path}/invitations`, { email: 'a@example.com', role: 'admin' }),
      'invite an owner': (who, { path }) =>
        who.post(`${path}/invitations`, { email: 'b@example.com', role: 'owner' }),
      'replace the invitation of an owner': (who, { path }) =>
        who.post(`${path}/invitations`, { email: 'c@example.com' }),
      'withdraw that of an owner': (who, { path, forOwner }) =>
        who.delete(`${path}/invitations/${forOwner}`),
      'make an admin': (who, { at, people }) => who.put(at(people[1]), { role: 'admin' }),
      'remove that admin': (who, { at, people }) => who.delete(at(people[1])),
      'make oneself an owner': (who, { at }) => who.put(at(who), { role: 'owner' }),
      'demote an owner': (who, { at, people }) => who.put(at(people[0]), { role: 'member' }),
      'remove the founder': (who, { at, people }) => who.delete(at(people[0])),
      delete: (who, { path }) => who.delete(path),
    };
    const allowed = {
      member: [],
      admin: [
        'rename',
        'list invitations',
        'invite an admin',
        'make an admin',
        'remove that admin',
      ],
      owner: Object.keys(deeds),
    };
    for (const [role, names] of Object.entries(allowed)) {
      const org = await orgWith(api, 'owner', 'member', role);
      await org.invite(org.people[0], 'c@example.com', 'owner');
      const forOwner = (await org.invite(org.people[0], 'd@example.com', 'owner')).id;
      for (const [name, deed] of Object.entries(deeds)) {
        const { status } = await deed(org.people[2], { ...org, forOwner });
        expect([role, name, status]).toEqual([role, name, names.includes(name) ? 200 : 403]);
      }
    }
  });

  test('to a stranger it looks like one that does not exist, and its ids do nothing in another', async () => {
    const [north, south] = [await orgWith(api, 'owner'), await orgWith(api, 'owner')];
    const [[ana], [ben]] = [north.people, south.people];
    const { id } = await north.invite(ana, newPerson().email);
    const input = { name: 'Mine', role: 'member', email: 'x@example.com' };
    const inner = [
      ['put', `/members/${ana.id}`],
      ['delete', `/members/${ana.id}`],
      ['delete', `/invitations/${id}`],
    ];
    const outer = [
      ['get', ''],
      ['put', ''],
      ['delete', ''],
      ['get', '/members'],
      ['get', '/invitations'],
      ['post', '/invitations'],
    ];
    for (const [method, rest] of [...inner, ...outer]) {
      const answers = new Set();
      for (const [who, orgId] of [
        [ben, north.id],
        [admin, north.id],
        [ben, newId()],
        [ben, 'no%00id'],
      ]) {
        const { status, text } = await who.send(
          method,
          `/api/orgs/${orgId}${rest}`,
          method === 'get' ? undefined : input,
        );
        answers.add(`${status} ${text}`);
      }
      expect([...answers]).toEqual([expect.stringMatching(/^404/)]);
    }
    for (const [method, rest] of inner)
      expect((await ben.send(method, south.path + rest, input)).status).toBe(404);
    expect((await ana.get(`${north.path}/invitations`)).body.payload).toMatchObject([{ _id: id }]);
  });

  test('a narrowed key sees and changes nothing, and no key verifies an address', async () => {
    const {
      path,
      people: [ana],
      invite,
    } = await orgWith(api, 'owner');
    async function keyOf(visitor, permissions?) {
      const made = await visitor.post('/api/users/me/keys', {
        name: 'k',
        current_password: PASSWORD,
        permissions,
      });
      return api.visitor({ authorization: `Bearer ${made.body.payload.key}` });
    }
    const narrow = await keyOf(ana, []);
    const replies = [
      await narrow.get('/api/orgs'),
      await narrow.get(path),
      await narrow.delete(path),
      await narrow.post('/api/orgs', { name: 'x' }),
    ];
    expect(statusesOf(replies)).toEqual([403, 403, 403, 403]);
    expect((await (await keyOf(ana)).get(path)).status).toBe(200);
    const ben = await signUp(api);
    expect(
      (await accept(await keyOf(ben), (await invite(ana, ben.person.email)).token)).status,
    ).toBe(403);
  });

  test('a PIN session accepts only for a verified address, and never when limited', async () => {
    const { people, invite } = await orgWith(api, 'owner');
    const limited = await start({ ...api.settings, PIN_SESSIONS: 'limited' });
    async function acceptByPin(server, name, fields = {}) {
      const { email } = await api.account({ username: name, pin: '7391', ...fields });
      const terminal = server.visitor();
      expect((await terminal.post('/auth/login', { name, pin: '7391' })).status).toBe(200);
      return (await accept(terminal, (await invite(people[0], email)).token)).status;
    }
    expect([
      await acceptByPin(api, 'claimed', { emailVerified: true }),
      await acceptByPin(api, 'unclaimed'),
      await acceptByPin(limited, 'limited', { emailVerified: true }),
    ]).toEqual([200, 403, 403]);
  });

  test('an invitation is for one address, works once, and verifies the address but claims nothing', async () => {
    const {
      id,
      path,
      people: [ana],
      invite,
    } = await orgWith(api, 'owner');
    await ana.put(path, { name: '<b>Cats</b> & "dogs"' });
    const person = newPerson();
    const { token, text, html, subject } = await invite(
      ana,
      person.email.replace('ana', 'ANA'),
      ' Admin ',
    );
    expect([
      text.includes('<b>Cats</b>'),
      html.includes('<b>Cats'),
      subject.includes('Cats'),
    ]).toEqual([true, false, false]);
    expect(
      (await api.visitor().post('/api/orgs/invitations/preview', { token })).body.payload,
    ).toMatchObject({ role: 'admin' });
    expect([await accept(api.visitor(), token), await accept(admin, token)].map(outcomeOf)).toEqual(
      ['UNAUTHORIZED', 'INVITED_OTHER_ADDRESS'],
    );

    const ben = await signUp(api, person);
    const replies = await Promise.all(
      times(6, (n) => accept(ben.copy(n % 2 ? api : other), token)),
    );
    expect(statusesOf(replies)).toEqual([200, 400, 400, 400, 400, 400]);
    expect(replies.find(({ ok }) => ok).body.payload).toMatchObject({ orgId: id, role: 'admin' });
    expect((await ben.get('/api/users/me')).body.payload).toMatchObject({
      emailVerified: true,
      emailClaimed: false,
    });
    expect(outcomeOf(await ana.post(`${path}/invitations`, { email: person.email }))).toBe(
      'ALREADY_MEMBER',
    );
    await ana.delete(`${path}/members/${ben.id}`);
    expect(outcomeOf(await accept(ben, token))).toBe('INVALID_LINK');
    expect(api.log.join() + other.log.join()).not.toContain(token);
  });

  test.each(
    Object.entries({
      'it is withdrawn': ({ ana, path, id }) => ana.delete(`${path}/invitations/${id}`),
      'the address is invited again': ({ ana, invite, cai }) => invite(ana, cai.person.email),
      'its sender is demoted, even for a moment': async ({ ana, ben, at }) => {
        await ana.put(at(ben), { role: 'admin' });
        await ana.put(at(ben), { role: 'owner' });
      },
      'its sender leaves': ({ ben, at }) => ben.delete(at(ben)),
      'its sender is disabled, even for a moment': async ({ ben }) => {
        await admin.put(`/api/users/${ben.id}`, { isActive: false });
        await admin.put(`/api/users/${ben.id}`, { isActive: true });
      },
      'its sender is deleted': ({ ben }) => admin.delete(`/api/users/${ben.id}`),
      'another program deletes its sender': ({ ben }) => api.services.store.users.delete(ben.id),
    }),
  )('an invitation dies when %s', async (_name, end) => {
    const org = await orgWith(api, 'owner', 'owner');
    const [[ana, ben], cai] = [org.people, await api.signedIn()];
    const { id, token } = await org.invite(ben, cai.person.email, 'owner');
    await end({ ...org, ana, ben, cai, id });
    expect(outcomeOf(await accept(cai, token))).toBe('INVALID_LINK');
  });

  test('a demotion spares the invitations that the new role may still send', async () => {
    const {
      people: [ana, ben],
      invite,
      at,
    } = await orgWith(api, 'owner', 'owner');
    const cai = await api.signedIn();
    const { token } = await invite(ben, cai.person.email, 'admin');
    await ana.put(at(ben), { role: 'admin' });
    expect((await accept(cai, token)).status).toBe(200);
  });

  const WAYS_TO_GO = {
    leaving: (who, at) => who.delete(at),
    demotion: (who, at) => who.put(at, { role: 'admin' }),
    'deleting the account': (who) => who.delete('/api/users/me', { current_password: PASSWORD }),
    'being deleted': (who, _at, id) => admin.copy(who.server).delete(`/api/users/${id}`),
    'being disabled': (who, _at, id) =>
      admin.copy(who.server).put(`/api/users/${id}`, { isActive: false }),
  };

  test('the last owner cannot go by any way, and one who is disabled or gone does not count', async () => {
    const {
      id,
      path,
      people: [ana, ben, cai],
      at,
    } = await orgWith(api, 'owner', 'owner', 'owner', 'admin');
    await admin.put(`/api/users/${ben.id}`, { isActive: false });
    await api.services.store.users.delete(cai.id);
    for (const go of Object.values(WAYS_TO_GO))
      expect(outcomeOf(await go(ana, at(ana), ana.id))).toBe('LAST_OWNER');
    expect(await activeOwners(id)).toHaveLength(1);
    expect((await ana.get(`${path}/members`)).body.payload).toHaveLength(3);
    await ana.delete(path);
    expect((await admin.delete(`/api/users/${ana.id}`)).status).toBe(200);
  });

  test('of owners who all go at once, each by another way and on two instances, one stays', async () => {
    const ways = Object.values(WAYS_TO_GO);
    for (const round of [0, 1, 2]) {
      const { id, people, at } = await orgWith(api, ...ways.map(() => 'owner'));
      const replies = await Promise.all(
        people.map((who, n) =>
          ways[(n + round) % ways.length](who.copy(n % 2 ? api : other), at(who), who.id),
        ),
      );
      expect(replies.map(outcomeOf).sort()).toEqual([200, 200, 200, 200, 'LAST_OWNER']);
      expect(await activeOwners(id)).toHaveLength(1);
    }
  });

  test('of two owners who remove each other, the second is no longer in it', async () => {
    const {
      people: [ana, ben],
      at,
    } = await orgWith(api, 'owner', 'owner');
    expect(
      statusesOf(await Promise.all([ana.delete(at(ben)), ben.copy(other).delete(at(ana))])),
    ).toEqual([200, 404]);
  });
});

test('invitations expire and are throttled, and the reply shows no account', async () => {
  const api = await start({ ...newEmbeddedStore(), ORGS: 'on', SMTP_URL: smtp.url });
  const {
    path,
    people: [ana],
    invite,
  } = await orgWith(api, 'owner');
  const [ben, cai] = [await api.signedIn(), await api.account()];
  const { token } = await invite(ana, ben.person.email);
  for (const { email } of [cai, newPerson()]) {
    const replies = await Promise.all(times(6, () => ana.post(`${path}/invitations`, { email })));
    expect(statusesOf(replies)).toEqual([200, 200, 200, 200, 200, 429]);
  }
  const spray = await Promise.all(times(40, () => ana.post(`${path}/invitations`, newPerson())));
  expect(statusesOf(spray).slice(-2)).toEqual([200, 429]);

  api.clock.advance(7 * DAY);
  await Promise.all([ana.login(ana.person), ben.login(ben.person)]);
  expect(outcomeOf(await accept(ben, token))).toBe('INVALID_LINK');
  expect((await ana.get(`${path}/invitations`)).body.payload).toEqual([]);
});

test('past a limit the refusal names it, and the invitation is not lost', async () => {
  const api = await start({ ...newEmbeddedStore(), ORGS: 'on', SMTP_URL: smtp.url });
  const { store } = api.services;
  const {
    id: orgId,
    path,
    people: [ana],
    invite,
  } = await orgWith(api, 'owner');
  const ben = await api.signedIn();
  const { token } = await invite(ana, ben.person.email);

  const orgs = times(MAX_ORGS_A_PERSON - 1, () => ({ id: newId(), name: 'Many' }));
  await store.orgs.insertMany(orgs);
  await store.memberships.insertMany(
    orgs.map(({ id }) => ({ id, orgId: id, userId: ana.id, role: 'member' })),
  );
  await store.memberships.insertMany(
    times(MAX_MEMBERS - 1, (n) => ({ id: `m${n}`, orgId, userId: `u${n}`, role: 'member' })),
  );
  const blank = {
    orgId,
    email: '',
    emailKey: '',
    role: 'member',
    senderId: null,
    digest: null,
    expiresAt: Date.now() + DAY,
  };
  await store.invitations.insertMany(
    times(MAX_OPEN_INVITATIONS - 1, () => ({ ...blank, id: newId() })),
  );

  const replies = [
    await ana.post('/api/orgs', { name: 'One more' }),
    await accept(ben, token),
    await ana.post(`${path}/invitations`, newPerson()),
  ];
  expect(replies.map(({ body }) => [body.code, body.limit])).toEqual(
    [100, 50_000, 500].map((limit) => ['ORG_LIMIT', limit]),
  );
  await ana.delete(`${path}/members/u1`);
  expect((await accept(ben, token)).status).toBe(200);
});

test('while it is off there are no routes, and a last owner still stays', async () => {
  const settings = newEmbeddedStore();
  const [on, off] = [await start({ ...settings, ORGS: 'on' }), await start(settings)];
  const {
    people: [ana],
  } = await orgWith(on, 'owner');
  expect((await fetch(`${off.url}/api/orgs`)).status).toBe(404);
  expect(
    outcomeOf(await ana.copy(off).delete('/api/users/me', { current_password: PASSWORD })),
  ).toBe('LAST_OWNER');
});
