import { MINUTE } from '../../src/lib/clock';
import { closingAfterEach, startApi, storeCallsDuring } from '../support/api';
import { onBothStores } from '../support/stores';
import { times } from '../support/visitor';

onBothStores((newStore) => {
  const start = closingAfterEach(startApi);
  const identify = (api, { cookies }) => api.services.authenticator.identify([cookies.coderCookie]);
  const people = (api, count) => Promise.all(times(count, () => api.signedIn()));

  test('unknown sessions that arrive together are read together, and each gets its own user', async () => {
    const api = await start(newStore());
    const [gone, ...all] = await people(api, 20);
    await gone.copy().logout();
    let results;
    const calls = await storeCallsDuring(api, async () => {
      results = await Promise.allSettled([gone, ...all].map((each) => identify(api, each)));
    });
    expect(calls).toBe(2);
    expect(results.map(({ value, reason }) => value?.user.id ?? reason.code)).toEqual([
      'UNAUTHORIZED',
      ...all.map(({ id }) => id),
    ]);
  });

  test.each([
    '{"id":{"$oid":null}}',
    '{"id":{"$numberOf":"1"}}',
    '{"id":{"a":{"$date":null},"$date":null}}',
    '{"id":{"a\\u0000":"b"}}',
    '{"id":["a"]}',
    '{"id":null}',
  ])('a made-up key that names the owner %s fails nobody who is read with it', async (json) => {
    const api = await start(newStore());
    const encode = (text) => Buffer.from(text).toString('base64url');
    const key = `galleta_key_${encode(`ejson_${encode(json)}`)}.${'a'.repeat(43)}`;
    const ana = await api.signedIn();
    const [stranger, caller] = await Promise.all([
      api.services.authenticator.identify([key]).catch((error) => error.code),
      identify(api, ana),
    ]);
    expect([stranger, caller.user.id]).toEqual(['UNAUTHORIZED', ana.id]);
  });

  test("a change to one user discards neither another's session nor their read in flight", async () => {
    const api = await start(newStore());
    const [ana, luis] = await people(api, 2);
    await storeCallsDuring(api, () => undefined);
    const { users } = api.services.store;
    const findByIds = users.findByIds;
    jest.spyOn(users, 'findByIds').mockImplementationOnce(async (ids) => {
      await api.services.feed.announcing(`user:${luis.id}`, () => undefined);
      return findByIds(ids);
    });
    await identify(api, ana);
    jest.restoreAllMocks();
    expect(await storeCallsDuring(api, () => identify(api, ana))).toBe(0);
  });

  test('a read that both a logout and the sweep overtake is not remembered as alive', async () => {
    const api = await start(newStore());
    const ana = await api.signedIn();
    const thief = ana.copy();
    const { sessions } = api.services.store;
    const { findStatuses } = sessions;
    jest.spyOn(sessions, 'findStatuses').mockImplementationOnce(async (ids) => {
      const found = await findStatuses(ids);
      await ana.logout();
      await storeCallsDuring(api, () => undefined);
      await api.services.authenticator.recheck();
      return found;
    });
    expect([await thief.isSignedIn(), await thief.isSignedIn()]).toEqual([true, false]);
  });

  test('a session in steady use outlives sweeps without a read, until the store has lost it', async () => {
    const api = await start(newStore());
    const ana = await api.signedIn();
    const { store } = api.services;
    const { authenticator } = api.services;
    await storeCallsDuring(api, () => undefined);
    const useOften = async () => [await ana.isSignedIn(), await ana.isSignedIn()];
    await useOften();
    for (let minute = 0; minute < 3; minute++) {
      await authenticator.recheck();
      expect(await storeCallsDuring(api, useOften)).toBe(0);
    }
    await store.sessions.deleteByUser(ana.id, 'g', null);
    await authenticator.recheck();
    expect(await useOften()).toEqual([false, false]);
  });

  test('the sweep keeps the sessions in use, notes when they were active, and drops the rest', async () => {
    const api = await start(newStore());
    const [ana, luis] = await people(api, 2);
    const { authenticator } = api.services;
    await storeCallsDuring(api, () => Promise.all([ana.current(), luis.current()]));
    await authenticator.recheck();
    api.clock.advance(10 * MINUTE);
    await ana.current();
    await authenticator.recheck();
    expect(authenticator.cache.size).toBe(1);
    const idleMinutesOf = async ({ id }) => {
      const [{ activeAt, createdAt }] = await api.services.store.sessions.listByUser(id, {
        limit: 1,
      });
      return Math.round((api.clock.now() - Math.max(activeAt, createdAt)) / MINUTE);
    };
    expect([await idleMinutesOf(ana), await idleMinutesOf(luis)]).toEqual([0, 10]);
  });
});
