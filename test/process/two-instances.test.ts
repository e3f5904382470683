import { HOUR } from '../../src/lib/clock';
import { CLI, galleta, startServer } from '../support/processes';
import { onBothStores } from '../support/stores';
import { newPerson, PASSWORD, signUp, statusesOf, times, Visitor } from '../support/visitor';
import { sleep } from '../support/waiting';

// The promise itself: an instance that has not caught up by then must not answer from memory.
const oneSecond = () => sleep(1000);

onBothStores((newStore) => {
  let servers, store, admin;

  // They start together on an empty store, with clocks four hours apart.
  beforeAll(async () => {
    store = { ...newStore(), REFRESH_GRACE: '1s' };
    const command = [
      process.execPath,
      '--require',
      require.resolve('../support/skewed-clock.js'),
      CLI,
      'serve',
    ];
    servers = await Promise.all(
      [2 * HOUR, -2 * HOUR].map((SKEW_MS) => startServer({ ...store, SKEW_MS }, { command })),
    );
    await galleta(
      'users create --email admin@example.com --first-name A --last-name B --role admin --password-stdin'.split(
        ' ',
      ),
      store,
      { input: PASSWORD },
    );
    admin = new Visitor(servers[0]);
    await admin.login({ email: 'admin@example.com' });
  });
  afterAll(() => Promise.all(servers.map((server) => server.close())));

  const onBoth = (count, act) => Promise.all(times(count, (n) => act(servers[n % 2])));
  async function knownToBoth() {
    const ana = await signUp(servers[1]);
    expect(await onBoth(2, (server) => ana.copy(server).isSignedIn())).toEqual([true, true]);
    return ana;
  }

  test('20 registrations of one email across both make one account', async () => {
    const person = newPerson();
    const replies = await onBoth(20, (server) => new Visitor(server).register(person));
    expect(replies.map(({ body }) => body.error).sort()).toEqual([
      ...times(19, () => 'User already exists'),
      undefined,
    ]);
  });

  test.each([0, 1])(
    'a logout on instance %i holds there at once, and on the other within a second',
    async (index) => {
      const ana = await knownToBoth();
      await ana.copy(servers[index]).logout();
      expect(await ana.copy(servers[index]).isSignedIn()).toBe(false);
      await oneSecond();
      expect(await ana.copy(servers[1 - index]).isSignedIn()).toBe(false);
    },
  );

  test('an instance that was paused does not answer from stale memory when it wakes', async () => {
    const ana = await knownToBoth();
    servers[1].child.kill('SIGSTOP');
    await ana.copy(servers[0]).logout();
    await oneSecond();
    const waiting = ana.current();
    await sleep(100);
    servers[1].child.kill('SIGCONT');
    expect((await waiting).status).toBe(401);
  });

  test('changes of profile, role and state, a deletion and the command line all reach the other', async () => {
    const [promoted, disabled, deleted, byCommand] = await Promise.all(times(4, knownToBoth));
    await admin.post('/api/roles', { name: 'auditor', permissions: ['VIEW_AUDIT'] });
    await admin.put(`/api/users/${promoted.id}`, { role: 'auditor', first_name: 'New' });
    await admin.put(`/api/users/${disabled.id}`, { isActive: false });
    await admin.delete(`/api/users/${deleted.id}`);
    await galleta(['users', 'disable', byCommand.person.email], store);
    await oneSecond();
    expect((await promoted.current()).body.payload).toMatchObject({
      name: 'New García',
      role: 'auditor',
    });
    expect((await promoted.get('/api/audit')).status).toBe(200);
    expect(
      statusesOf(await Promise.all([disabled, deleted, byCommand].map((user) => user.current()))),
    ).toEqual([401, 401, 401]);
  });

  test('ten tabs that refresh at once on both get one token, so the order of replies cannot matter', async () => {
    const ana = await knownToBoth();
    const thief = ana.copy(servers[0]);
    for (let round = 0; round < 2; round++) {
      const tabs = times(10, (n) => ana.copy(servers[n % 2]));
      expect(statusesOf(await Promise.all(tabs.map((tab) => tab.refresh())))).toEqual(
        times(10, () => 200),
      );
      expect(await Promise.all(tabs.map((tab) => tab.isSignedIn()))).toEqual(times(10, () => true));
      expect(new Set(tabs.map(({ cookies }) => cookies.refreshToken)).size).toBe(1);
      expect(tabs[0].cookies.refreshToken).not.toBe(ana.cookies.refreshToken);
      ana.cookies = tabs[0].cookies;
      await sleep(1100);
    }
    expect((await thief.refresh()).status).toBe(401);
    await oneSecond();
    expect(await ana.isSignedIn()).toBe(false);
  });

  test('they share one allowance of guesses', async () => {
    const { person } = await signUp(servers[0]);
    const replies = await onBoth(40, (server) =>
      new Visitor(server).login({ ...person, password: 'a guess' }),
    );
    expect(statusesOf(replies)).toEqual([...times(10, () => 400), ...times(30, () => 429)]);
  });
});
