import { DAY, HOUR, SECOND } from '../../src/lib/clock';
import { closingAfterEach, startApi, useApi } from '../support/api';
import { onBothStores } from '../support/stores';
import { claimsOf, cookieNames, signUp, statusesOf, times } from '../support/visitor';

onBothStores((newStore) => {
  const api = useApi(newStore);
  const start = closingAfterEach(startApi);
  const sessionOf = ({ cookies }) =>
    api.services.store.sessions.findByIds([claimsOf(cookies.coderCookie).sid]);

  test('a refresh renews both cookies, and the store holds no part of the token that opens it', async () => {
    const ana = await signUp(api);
    const before = ana.cookies.refreshToken;
    api.clock.advance(2 * HOUR);
    const reply = await ana.refresh();
    expect(reply.body.message).toBe('Session refreshed');
    expect(cookieNames(reply)).toEqual(['coderCookie', 'refreshToken']);
    expect(ana.cookies.refreshToken).not.toBe(before);
    expect(await ana.isSignedIn()).toBe(true);
    const stored = JSON.stringify(await sessionOf(ana));
    for (const secret of ana.cookies.refreshToken.split('.').slice(2))
      expect(stored).not.toContain(secret);
  });

  test('a client whose reply was lost stays signed in, however late it comes back', async () => {
    const ana = await signUp(api);
    await ana.copy().refresh();
    api.clock.advance(5 * DAY);
    expect(statusesOf([await ana.refresh(), await ana.refresh(), await ana.current()])).toEqual([
      200, 200, 200,
    ]);
  });

  test('a spent token is forgiven within the grace, and ends the session after it', async () => {
    const ana = await signUp(api);
    const [slowTab, thief] = [ana.copy(), ana.copy()];
    await ana.refresh();
    await ana.refresh();
    await slowTab.refresh();
    expect(slowTab.cookies.refreshToken).toBe(ana.cookies.refreshToken);
    api.clock.advance(10 * SECOND);
    expect((await thief.refresh()).status).toBe(401);
    expect(statusesOf([await ana.current(), await ana.refresh()])).toEqual([401, 401]);
  });

  test('an outdated cookie that is sent beside the current one does no harm', async () => {
    const ana = await signUp(api);
    const outdated = ana.cookies.refreshToken;
    await ana.refresh();
    await ana.refresh();
    api.clock.advance(HOUR);
    const cookie = `refreshToken=${outdated}; refreshToken=${ana.cookies.refreshToken}`;
    expect((await api.visitor({ cookie }).refresh()).status).toBe(200);
  });

  test('a made-up token ends nothing, even one altered from a real one', async () => {
    const ana = await signUp(api);
    const spent = ana.cookies.refreshToken;
    for (let n = 0; n < 3; n++) await ana.refresh();
    api.clock.advance(60 * SECOND);
    const [id, , seed, proof] = spent.split('.');
    const madeUp = [
      'nonsense',
      [id, 1, seed, proof],
      [id, 0, 'A'.repeat(32), proof],
      [id, 0, seed, 'A'.repeat(43)],
    ];
    for (const token of madeUp) {
      const forger = api.visitor({ cookie: `refreshToken=${[token].flat().join('.')}` });
      expect((await forger.refresh()).status).toBe(401);
      await forger.logout();
    }
    expect(statusesOf([await ana.current(), await ana.refresh()])).toEqual([200, 200]);
  });

  test('a session ends when idle for 30 days, and after 90 however busy, and is then removed', async () => {
    const [idle, busy] = [await signUp(api), await signUp(api)];
    const replies = [];
    for (let n = 0; n < 3; n++) {
      api.clock.advance(29 * DAY);
      replies.push(await busy.refresh());
    }
    expect(statusesOf(replies)).toEqual(times(3, () => 200));
    expect((await idle.refresh()).status).toBe(401);
    await api.services.housekeeping.sweep();
    expect([(await sessionOf(idle)).length, (await sessionOf(busy)).length]).toEqual([0, 1]);

    api.clock.advance(3 * DAY - 60 * SECOND);
    expect((await busy.refresh()).status).toBe(200);
    api.clock.advance(60 * SECOND);
    expect(statusesOf([await busy.current(), await busy.refresh()])).toEqual([401, 401]);
  });

  test('a new JWT_SECRET with the old one in JWT_PREVIOUS_SECRETS signs nobody out', async () => {
    const store = newStore();
    const ana = await signUp(await start({ ...store, JWT_SECRET: 'old' }));
    const during = ana.copy(
      await start({ ...store, JWT_SECRET: 'new', JWT_PREVIOUS_SECRETS: 'older, old' }),
    );
    expect(statusesOf([await during.current(), await during.refresh()])).toEqual([200, 200]);
    const after = await start({ ...store, JWT_SECRET: 'new' });
    expect([await ana.copy(after).isSignedIn(), await during.copy(after).isSignedIn()]).toEqual([
      false,
      true,
    ]);
  });
});
