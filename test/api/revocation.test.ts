import { ApiError } from '../../src/errors';
import { CHANGES_KEPT } from '../../src/repositories/store';
import { closingAfterEach, startApi, storeCallsDuring } from '../support/api';
import { onBothStores } from '../support/stores';
import { claimsOf, signUp, times } from '../support/visitor';
import { eventually, sleep } from '../support/waiting';

onBothStores((newStore) => {
  const start = closingAfterEach(startApi);

  async function manyTokens(api, count) {
    const user = await api.services.accounts.get(
      (await api.account({ permissions: { VIEW_AUDIT: true } })).id,
    );
    const client = { address: '', userAgent: '' };
    const tokens = [];
    while (tokens.length < count) {
      const grants = await Promise.all(
        times(100, () =>
          api.services.signIn.admit({ user, method: 'application' }, { kind: 'web', client }),
        ),
      );
      tokens.push(...grants.map(({ access }) => access.value));
    }
    return tokens;
  }
  async function identifyAll(api, tokens) {
    for (let from = 0; from < tokens.length; from += 100) {
      await Promise.all(
        tokens.slice(from, from + 100).map((token) => api.services.authenticator.identify([token])),
      );
    }
  }

  test('with 10,000 live sessions in use, /current and the guards make no store call', async () => {
    const api = await start(newStore());
    api.services.housekeeping.stop();
    const tokens = await manyTokens(api, 10_000);
    await identifyAll(api, tokens);
    const calls = await storeCallsDuring(api, async () => {
      await identifyAll(api, tokens);
      for (const token of [tokens[0], tokens[5000], tokens[9999]]) {
        const visitor = api.visitor({ authorization: `Bearer ${token}` });
        expect(await visitor.isSignedIn()).toBe(true);
        expect((await visitor.get('/api/sessions/check?permission=VIEW_AUDIT')).status).toBe(204);
      }
    });
    expect(calls).toBe(0);
  }, 240_000);

  test('past SESSION_CACHE_SIZE, the oldest sessions are forgotten and read again', async () => {
    const api = await start({ ...newStore(), SESSION_CACHE_SIZE: 10 });
    const tokens = await manyTokens(api, 100);
    for (const token of tokens) await identifyAll(api, [token]);
    expect(await storeCallsDuring(api, () => identifyAll(api, tokens.slice(-10)))).toBe(0);
    expect(await storeCallsDuring(api, () => identifyAll(api, tokens.slice(0, 1)))).toBe(2);
  });

  test('a session that ends while it is being read is not remembered as alive', async () => {
    const api = await start(newStore());
    const ana = await signUp(api);
    const thief = ana.copy();
    const { users } = api.services.store;
    const findByIds = users.findByIds;
    jest.spyOn(users, 'findByIds').mockImplementationOnce(async (ids) => {
      await ana.logout();
      return findByIds(ids);
    });
    await thief.current();
    expect(await thief.isSignedIn()).toBe(false);
  });

  test('a login that a password change overtakes gives a dead session', async () => {
    const api = await start(newStore());
    const ana = await signUp(api);
    const { sessions } = api.services.store;
    const insert = sessions.insert;
    jest.spyOn(sessions, 'insert').mockImplementationOnce(async (session) => {
      await ana.put('/api/users/me/password', {
        current_password: ana.person.password,
        password: 'a new password',
      });
      return insert(session);
    });
    const thief = api.visitor();
    await thief.login(ana.person);
    expect([
      await thief.isSignedIn(),
      (await thief.refresh()).status,
      await ana.isSignedIn(),
    ]).toEqual([false, 401, true]);
  });

  test('an instance that falls behind the kept changes forgets everything', async () => {
    const store = newStore();
    const [first, second] = [await start(store), await start(store)];
    const ana = await signUp(first);
    const thief = ana.copy(second);
    expect(await thief.isSignedIn()).toBe(true);

    const { changes } = second.services.store;
    const readAfter = changes.readAfter;
    let resume;
    const paused = new Promise((resolve) => (resume = resolve));
    const poll = jest
      .spyOn(changes, 'readAfter')
      .mockImplementation((position) => paused.then(() => readAfter(position)));
    await eventually(() => expect(poll).toHaveBeenCalled());
    await ana.logout();
    await first.services.store.changes.append(...times(CHANGES_KEPT, () => 'session:other'));
    await sleep(1000);
    resume();
    await eventually(() => expect(second.services.feed.isFresh).toBe(true));
    expect(await thief.isSignedIn()).toBe(false);
  });

  test('a logout with a dead token tells the other instances nothing', async () => {
    const api = await start(newStore());
    const ana = await signUp(api);
    await ana.copy().logout();
    const append = jest.spyOn(api.services.store.changes, 'append');
    expect([(await ana.copy().logout()).status, append.mock.calls]).toEqual([200, []]);
  });

  test('securing counts every session that it ends', async () => {
    const api = await start(newStore());
    const admin = await api.signedIn({ role: 'admin' });
    const [token] = await manyTokens(api, 600);
    const { body } = await admin.post(`/api/users/${claimsOf(token)._id}/secure`);
    expect(body.payload.sessionsEnded).toBe(600);
  });

  test('a logout that was cut short reaches the other instances when it is retried', async () => {
    const store = newStore();
    const [first, second] = [await start(store), await start(store)];
    const ana = await signUp(first);
    const thief = ana.copy(second);
    await thief.current();
    jest
      .spyOn(first.services.store.changes, 'append')
      .mockRejectedValueOnce(new ApiError('STORE_UNAVAILABLE'));
    const failed = await ana.logout();
    expect([failed.status, failed.headers['set-cookie']]).toEqual([503, undefined]);
    await ana.logout();
    await sleep(1000);
    expect(await thief.isSignedIn()).toBe(false);
  });
});
