import { z } from 'zod';
import { Refusal } from '../../../src';
import { closingAfterEach } from '../../support/api';
import { startHost } from '../../support/host';
import { newEmbeddedStore, onBothStores } from '../../support/stores';
import { newPerson, PASSWORD, signUp, statusesOf, times, Visitor } from '../../support/visitor';
import { eventually } from '../../support/waiting';
import { accept, outcomeOf } from './scene';

const start = closingAfterEach(startHost);
const current_password = PASSWORD;
const orgRoles = { billing: ['INVOICES'], member: ['PROJECTS'], admin: ['SETTINGS'] };

function product(app, auth) {
  const show = (req, res) =>
    res.json({ ...auth.membershipOf(req), key: req.apiKey, userId: auth.userOf(req)._id });
  app.use(auth.router);
  app.get('/t/:org', auth.requireMember(), show);
  app.get('/t/:org/as-billing', auth.requireMember({ role: 'billing' }), show);
  for (const permission of ['INVOICES', 'PROJECTS', 'SETTINGS'])
    app.get(`/t/:org/${permission}`, auth.requireMember({ permission }), show);
  app.get('/any', auth.requireAuth, (req, res) => res.json({ key: req.apiKey }));
  app.get('/optional', auth.optionalAuth, async (req, res) =>
    res.json([req.user, await auth.getUser(req)]),
  );
}

async function team(store, roles, options = {}) {
  const mails = [];
  const mount = () =>
    start({ ...store, ORGS: 'on', RATE_LIMIT: 'off' }, product, {
      orgRoles,
      sendMail: (mail) => mails.push(mail),
      ...options,
    });
  const host = await mount();
  const people = await Promise.all(['owner', ...roles].map(() => signUp(host)));
  const { _id: id } = await host.auth.orgs.create({ name: 'North', ownerId: people[0].id });
  for (const [n, role] of roles.entries())
    await host.auth.orgs.setMember(id, people[n + 1].id, role);
  const path = `/api/orgs/${id}`;
  const mailTo = (email) =>
    eventually(() => {
      const mail = mails.findLast(({ to }) => to === email);
      return { ...mail, token: new URL(mail.link).searchParams.get('token') };
    });
  async function keyOf(maker, role) {
    const { _id, key } = (
      await maker.post(`${path}/keys`, { name: 'Export', role, current_password })
    ).body.payload;
    return Object.assign(new Visitor(host, { authorization: `Bearer ${key}` }), { id: _id });
  }
  return { host, mount, orgs: host.auth.orgs, people, id, path, mailTo, keyOf };
}

onBothStores((newStore) => {
  test('a seat limit holds when ten people accept at once, on two instances', async () => {
    const hooks = {
      async beforeJoin({ org }) {
        // A hook may call Galleta.
        const { seats } = await orgs.get(org._id);
        if (org.memberCount >= seats) throw new Refusal('No seat is free');
      },
    };
    const orgFields = { seats: z.number().default(4) };
    const { host, mount, orgs, id, mailTo } = await team(newStore(), [], { hooks, orgFields });
    const other = await mount();
    const people = await Promise.all(times(10, (n) => signUp(n % 2 ? host : other)));
    for (const { person } of people) await orgs.invite(id, { email: person.email });
    const tokens = await Promise.all(
      people.map(async ({ person }) => (await mailTo(person.email)).token),
    );

    const replies = await Promise.all(people.map((each, n) => accept(each, tokens[n])));
    expect(statusesOf(replies)).toEqual([200, 200, 200, ...times(7, () => 403)]);
    const refused = replies.findIndex(({ status }) => status === 403);
    expect(replies[refused].body).toMatchObject({ code: 'REFUSED', error: 'No seat is free' });
    await expect(orgs.setMember(id, people[refused].id, 'member')).rejects.toMatchObject({
      code: 'REFUSED',
    });

    await orgs.update(id, { seats: 5 });
    expect((await accept(people[refused], tokens[refused])).status).toBe(200);
    expect(await orgs.get(id)).toMatchObject({ name: 'North', seats: 5, memberCount: 5 });
  });

  test('an organisation’s key acts there alone, and ends for good with its maker’s role', async () => {
    const {
      host,
      orgs,
      people: [owner, admin],
      id,
      path,
      keyOf,
    } = await team(newStore(), ['admin']);
    const { _id: south } = await orgs.create({ name: 'South', ownerId: admin.id });
    const [key, ownersKey] = [await keyOf(admin, 'admin'), await keyOf(owner, 'billing')];
    expect((await key.get(`/t/${id}`)).body).toEqual({
      orgId: id,
      role: 'admin',
      userId: admin.id,
      key: { _id: key.id, name: 'Export', orgId: id },
    });
    const replies = [
      await key.put(path, { name: 'West' }),
      await ownersKey.get(`/t/${id}/INVOICES`),
      await key.get(`/t/${south}`),
      await key.get(`/api/orgs/${south}/members`),
      await key.get(`/t/${id}/INVOICES`),
      await key.get('/any'),
      await key.delete(path),
      await key.post(`${path}/invitations`, { email: 'x@example.com' }),
      await key.put(`${path}/members/${admin.id}`, { role: 'owner' }),
      await ownersKey.delete(`${path}/members/${owner.id}`),
    ];
    expect(replies.map(({ status }) => status)).toEqual([
      200, 200, 404, 404, 403, 403, 403, 403, 403, 403,
    ]);
    expect((await key.get('/optional')).body).toEqual([null, null]);
    expect((await admin.get('/api/users/me/keys')).body.payload).toEqual([]);
    expect((await admin.get(`${path}/keys`)).body.payload).toMatchObject([
      { role: 'admin', makerId: admin.id },
      { role: 'billing' },
    ]);

    await orgs.setMember(id, admin.id, 'member');
    await orgs.setMember(id, admin.id, 'admin');
    expect((await key.get(path)).status).toBe(401);
    await orgs.delete(id);
    expect((await ownersKey.get(path)).status).toBe(401);
    expect((await host.auth.audit.list({ action: 'key.removed' })).events).toHaveLength(2);
  });

  test('with REGISTRATION=invited, one invitation registers its own address, once', async () => {
    const store = newStore();
    const {
      mount,
      people: [owner],
      path,
      mailTo,
    } = await team(store, []);
    Object.assign(store, { REGISTRATION: 'invited' });
    const visitor = new Visitor(await mount());
    const person = newPerson();
    await owner.post(`${path}/invitations`, { email: person.email });
    const { token: invitation, text } = await mailTo(person.email);
    expect(text).toContain('from “Ana García”.');
    for (const fields of [
      person,
      { ...person, invitation: 'made up' },
      { ...person, invitation: { $ne: '' }, emailVerified: true },
      newPerson({ invitation }),
    ]) {
      expect(outcomeOf(await visitor.register(fields))).toBe('REGISTRATION_CLOSED');
    }
    const register = () =>
      visitor.register({
        ...person,
        email: person.email.toUpperCase(),
        invitation: ` ${invitation}\n`,
      });
    expect([outcomeOf(await register()), outcomeOf(await register())]).toEqual([
      200,
      'USER_EXISTS',
    ]);
    await visitor.login(person);
    expect((await visitor.get('/api/users/me')).body.payload).toMatchObject({
      emailVerified: true,
      emailClaimed: false,
    });
    await visitor.put('/api/users/me', { email: 'moved@example.com', current_password });
    expect(outcomeOf(await register())).toBe('REGISTRATION_CLOSED');
  });
});

test('each role has its own permissions, and nobody gives more than they have', async () => {
  const { host, people, id, path, orgs, keyOf } = await team(newEmbeddedStore(), [
    'admin',
    'billing',
    'member',
  ]);
  const [owner, admin, billing, member] = people;
  const passing = async (route) => {
    const replies = await Promise.all(people.map((each) => each.get(`/t/${id}/${route}`)));
    return replies.flatMap(({ body }) => body.role ?? []);
  };
  expect(await passing('INVOICES')).toEqual(['owner', 'billing']);
  expect(await passing('as-billing')).toEqual(['owner', 'billing']);
  expect(await passing('PROJECTS')).toEqual(['owner', 'admin', 'member']);
  expect(await passing('SETTINGS')).toEqual(['owner', 'admin']);

  const ownersKey = await keyOf(owner, 'billing');
  const refused = [
    await admin.put(`${path}/members/${admin.id}`, { role: 'billing' }),
    await admin.put(`${path}/members/${billing.id}`, { role: 'member' }),
    await admin.delete(`${path}/members/${billing.id}`),
    await admin.post(`${path}/invitations`, { email: 'x@example.com', role: 'billing' }),
    await admin.post(`${path}/keys`, { name: 'k', role: 'billing', current_password }),
    await admin.delete(`${path}/keys/${ownersKey.id}`),
    await billing.put(`${path}/members/${member.id}`, { role: 'billing' }),
    await member.post(`${path}/keys`, { name: 'k', current_password }),
  ];
  expect(refused.map(outcomeOf)).toEqual(refused.map(() => 'FORBIDDEN'));
  expect(
    outcomeOf(await owner.post(`${path}/keys`, { name: 'k', role: 'owner', current_password })),
  ).toBe('INVALID_FIELD');
  expect(
    outcomeOf(await owner.post(`${path}/keys`, { name: 'k', current_password: 'wrong' })),
  ).toBe('INCORRECT_PASSWORD');
  expect(outcomeOf(await owner.put(`${path}/members/${member.id}`, { role: ' Billing' }))).toBe(
    200,
  );
  expect(outcomeOf(await billing.delete(`${path}/members/${billing.id}`))).toBe(200);
  expect(await orgs.roleOf(id, member.id)).toBe('billing');
  for (const permission of ['INVOICE', undefined])
    expect(() => host.auth.requireMember({ permission })).toThrow(/orgRoles/);
  expect(() => host.auth.membershipOf({ membership: {} })).toThrow(/requireMember/);
});

test('an organisation’s key is refused at every route outside its organisation', async () => {
  const {
    host,
    people: [owner],
    keyOf,
    id,
  } = await team(newEmbeddedStore(), []);
  await host.auth.users.update(owner.id, { role: 'admin' });
  const key = await keyOf(owner, 'admin');
  const { paths } = (await owner.get('/openapi.json')).body;
  const open = [];
  for (const [template, operations] of Object.entries(paths)) {
    for (const [method, { security }] of Object.entries(operations)) {
      if (security.length === 0) continue;
      const { status } = await key.send(
        method,
        template.replace('{org}', id).replace(/\{\w+\}/g, '0'.repeat(24)),
      );
      if (status !== 403) open.push(`${method} ${template}`);
    }
  }
  expect(open.sort()).toEqual([
    'delete /api/orgs/{org}/invitations/{id}',
    'delete /api/orgs/{org}/members/{uid}',
    'get /api/orgs/{org}',
    'get /api/orgs/{org}/invitations',
    'get /api/orgs/{org}/members',
    'put /api/orgs/{org}',
    'put /api/orgs/{org}/members/{uid}',
  ]);
});

test('the hooks see the organisation, and only the host writes its fields', async () => {
  const seen = [];
  const hooks = {
    beforeInvite({ org, email, role, user }) {
      seen.push([org.plan, org.memberCount, role, user?._id]);
      if (email.endsWith('.net')) throw new Refusal('Not that domain');
    },
    afterOrgDelete: ({ org }) => seen.push([org.name, org.plan, org.memberCount]),
  };
  const orgFields = { plan: z.enum(['free', 'pro']).default('free'), renewsAt: z.date() };
  const {
    host,
    orgs,
    people: [owner],
    id,
    path,
    mailTo,
  } = await team(newEmbeddedStore(), ['member'], { hooks, orgFields });
  await owner.put(path, { name: 'West', plan: 'pro' });
  const own = (await owner.post('/api/orgs', { name: 'Own', plan: 'pro' })).body.payload;
  expect((await orgs.listOf(owner.id)).map(({ plan }) => plan)).toEqual(['free', 'free']);
  await expect(orgs.update(id, { plan: 'gold' })).rejects.toMatchObject({ field: 'plan' });
  await orgs.update(id, { plan: 'pro', renewsAt: new Date(2e12), colour: 'red' });
  expect((await orgs.get(id)).renewsAt.getTime()).toBe(2e12);
  expect(host.log.join()).toContain('lacks them: colour');

  expect(outcomeOf(await owner.post(`${path}/invitations`, { email: 'x@example.net' }))).toBe(
    'REFUSED',
  );
  await host.auth.users.update(owner.id, { emailVerified: true });
  await owner.post(`${path}/invitations`, { email: 'x@example.com', role: 'billing' });
  const { token, text } = await mailTo('x@example.com');
  expect(text).toContain(`“Ana García” (${owner.person.email})`);
  expect(
    (await owner.post('/api/orgs/invitations/preview', { token })).body.payload.sender,
  ).toEqual({ name: 'Ana García', email: owner.person.email });

  const leave = (deleteOrgs) => owner.delete('/api/users/me', { current_password, deleteOrgs });
  expect(outcomeOf(await leave([id, own]))).toBe('LAST_OWNER');
  await owner.delete(path);
  expect([outcomeOf(await leave(undefined)), outcomeOf(await leave([own]))]).toEqual([
    'LAST_OWNER',
    200,
  ]);
  expect(seen).toEqual([
    ['pro', 2, 'member', owner.id],
    ['pro', 2, 'billing', owner.id],
    ['West', 'pro', 2],
    ['Own', 'free', 1],
  ]);
});

test.each([
  [{ REGISTRATION: 'invited' }, {}, /ORGS=on/],
  [{ ORGS: 'on' }, { orgRoles: { billing: ['invoices'] } }, /in capitals/],
  [{ ORGS: 'on' }, { orgRoles: { Admin: [] } }, /only in case/],
  [{ ORGS: 'on' }, { orgFields: { name: z.string() } }, /"name"/],
])('a set-up that cannot work stops the start: %j', async (settings, options, message) => {
  await expect(start({ ...newEmbeddedStore(), ...settings }, product, options)).rejects.toThrow(
    message,
  );
});
