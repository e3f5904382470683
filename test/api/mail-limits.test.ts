import { closingAfterEach, startApi } from '../support/api';
import { current_password } from '../support/factors';
import { newEmbeddedStore } from '../support/stores';
import { newPerson } from '../support/visitor';
import { eventually } from '../support/waiting';

const startAny = closingAfterEach(startApi);

async function start(settings = {}) {
  const inbox = [];
  const api = await startAny(
    { ...newEmbeddedStore(), ...settings },
    { sendMail: (mail) => inbox.push(mail) },
  );
  const sent = () =>
    eventually(async () => {
      expect(await api.services.store.mail.count()).toBe(0);
      return inbox;
    });
  return { api, sent };
}

/** How many requests succeed before the first 429. */
async function countUntilRefused(send, most) {
  for (let count = 0; count < most; count++) {
    const { status } = await send();
    if (status === 429) return count;
    expect(status).toBe(200);
  }
  return most;
}

const moving = (visitor, method, path) => () =>
  visitor[method](path, { email: newPerson().email, current_password });

test.each([
  ['put', '/api/users/me'],
  ['post', '/api/users/me/email'],
])('one user cannot mail address after address with %s %s', async (method, path) => {
  const { api, sent } = await start();
  const ana = await api.signedIn();
  expect(await countUntilRefused(moving(ana, method, path), 50)).toBe(10);
  expect((await sent()).length).toBeLessThanOrEqual(20);
});

test('nor can many users on one network', async () => {
  const { api, sent } = await start();
  for (let users = 0; users < 9; users++) {
    await countUntilRefused(moving(await api.signedIn(), 'put', '/api/users/me'), 11);
  }
  expect((await sent()).length).toBeLessThanOrEqual(150);
});

test('past the limit a password still changes, and a proved address is still told', async () => {
  const { api, sent } = await start();
  const [proved, unproved] = [await api.signedIn({ emailVerified: true }), await api.signedIn()];
  for (const visitor of [proved, unproved]) {
    await countUntilRefused(moving(visitor, 'post', '/api/users/me/email'), 11);
    const reply = await visitor.put('/api/users/me/password', {
      current_password,
      password: 'a new password',
    });
    expect(reply.status).toBe(200);
  }
  const told = (await sent()).filter(({ purpose }) => purpose === 'password-changed');
  expect(told.map(({ to }) => to)).toEqual([proved.person.email]);
});

test('the mail of a registration is counted, and one that is refused makes no account', async () => {
  const { api, sent } = await start({ REQUIRE_VERIFIED_EMAIL: 'on' });
  expect(await countUntilRefused(() => api.visitor().register(newPerson()), 160)).toBe(150);
  expect([(await sent()).length, await api.services.store.users.count({})]).toEqual([150, 150]);
});

test("an administrator's work on others has a wider limit than their own changes", async () => {
  const { api } = await start();
  const [admin, ana] = [await api.signedIn({ role: 'admin' }), await api.account()];
  const move = moving(admin, 'put', `/api/users/${ana.id}`);
  expect(await countUntilRefused(move, 600)).toBe(500);
});
