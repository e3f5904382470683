import bcrypt from 'bcrypt';
import { MINUTE } from '../../src/lib/clock';
import { closingAfterEach, startApi, useApi } from '../support/api';
import { onBothStores } from '../support/stores';
import { newPerson, PASSWORD, signUp, statusesOf, times } from '../support/visitor';
import { eventually } from '../support/waiting';

const count = (replies, status) => replies.filter((reply) => reply.status === status).length;

onBothStores((newStore) => {
  const api = useApi(newStore, { TRUST_PROXY: 1 });
  const start = closingAfterEach(startApi);
  const from = (address, server = api) => server.visitor({ 'x-forwarded-for': address });
  const guess = (visitor, { email }) => visitor.login({ email, password: 'a wrong guess' });
  beforeEach(() => api.clock.advance(15 * MINUTE));
  afterEach(() => jest.restoreAllMocks());

  test('ten failures on any routes block every route for that account and address, for a while', async () => {
    const { email, username } = await api.account({ username: 'guessed', pin: '1234' });
    const visitor = from('192.0.2.1');
    const tryAll = async (password, pin) => [
      await visitor.post('/api/sessions/login', { email, password }),
      await visitor.post('/api/sessions/unprotectedLogin', {
        email: email.toUpperCase(),
        password,
      }),
      await visitor.post('/api/auth/login', { email, password }),
      await visitor.post('/api/auth/login', { username, password }),
      await visitor.post('/auth/login', { name: username, pin }),
    ];
    expect(
      count([...(await tryAll('wrong', '0000')), ...(await tryAll('wrong', '0000'))], 429),
    ).toBe(0);
    const blocked = await tryAll(PASSWORD, '1234');
    expect(count(blocked, 429)).toBe(5);
    expect(Number(blocked[0].headers['retry-after'])).toBeGreaterThan(800);
    api.clock.advance(15 * MINUTE);
    expect(count(await tryAll(PASSWORD, '1234'), 200)).toBe(5);
  });

  test('parallel guesses get ten answers, and one stranger cannot lock the owner out', async () => {
    const person = await api.account();
    const replies = await Promise.all(times(120, () => guess(from('192.0.2.2'), person)));
    expect([count(replies, 400), count(replies, 429)]).toEqual([10, 110]);
    expect((await from('192.0.2.3').login(person)).status).toBe(200);
  });

  test('the right password late in a burst of guesses is refused like the rest', async () => {
    const person = await api.account();
    const compare = bcrypt.compare;
    let release;
    const held = new Promise((resolve) => (release = resolve));
    const verify = jest
      .spyOn(api.services.hasher, 'verify')
      .mockImplementation(async (password, hash) => {
        await held;
        return (await compare(password, hash)) ? {} : null;
      });
    const wrong = times(30, () => guess(from('192.0.2.4'), person));
    await eventually(() => expect(verify).toHaveBeenCalledTimes(30));
    const right = from('192.0.2.4').login(person);
    await eventually(() => expect(verify).toHaveBeenCalledTimes(31));
    release();
    expect([(await right).status, count(await Promise.all(wrong), 400)]).toEqual([429, 10]);
  });

  test('many addresses together are limited per account, and an IPv6 range counts as one', async () => {
    const [first, second] = [await api.account(), await api.account()];
    const spread = await Promise.all(times(110, (n) => guess(from(`198.51.100.${n}`), first)));
    const oneRange = await Promise.all(
      times(15, (n) => guess(from(`[2001:db8:0:${n}::1]:${5000 + n}`), second)),
    );
    expect([count(spread, 400), count(oneRange, 400)]).toEqual([100, 10]);
  });

  test('one address is limited across accounts, whether they exist or not', async () => {
    const replies = [];
    for (let round = 0; round < 5; round++)
      replies.push(...(await Promise.all(times(62, () => guess(from('192.0.2.5'), newPerson())))));
    expect([count(replies, 404), count(replies, 429)]).toEqual([300, 10]);
  });

  test('a class of 60 behind one address registers, mistypes and signs in unhindered', async () => {
    const students = times(60, async () => {
      const [visitor, person] = [from('192.0.2.6'), newPerson()];
      await visitor.register(person);
      for (let typo = 0; typo < 3; typo++) await guess(visitor, person);
      return visitor.login(person);
    });
    expect(count(await Promise.all(students), 200)).toBe(60);
  });

  test('right passwords are never counted, and one clears the failures before it', async () => {
    const person = await api.account();
    expect(count(await Promise.all(times(40, () => from('192.0.2.7').login(person))), 200)).toBe(
      40,
    );
    for (let round = 0; round < 2; round++) {
      await Promise.all(times(9, () => guess(from('192.0.2.7'), person)));
      expect((await from('192.0.2.7').login(person)).status).toBe(200);
    }
  });

  test('a stolen session cannot guess current_password without limit', async () => {
    const thief = await api.signedIn();
    const replies = await Promise.all(
      times(12, () => thief.delete('/api/users/me', { current_password: 'wrong' })),
    );
    expect([count(replies, 400), count(replies, 429)]).toEqual([10, 2]);
  });

  test('X-Forwarded-For counts only as far as TRUST_PROXY says', async () => {
    const direct = await start(newStore());
    const [untrusted, trusted] = [await direct.account(), await api.account()];
    const ignored = await Promise.all(
      times(12, (n) => guess(from(`192.0.2.${n}`, direct), untrusted)),
    );
    const spoofed = await Promise.all(
      times(12, (n) => guess(from(`192.0.2.${n}, 203.0.113.1`), trusted)),
    );
    expect([count(ignored, 429), count(spoofed, 429)]).toEqual([2, 2]);
  });

  test('past the bcrypt queue the reply is a 503, and /current keeps answering', async () => {
    const small = await start({ ...newStore(), BCRYPT_QUEUE: 2 });
    const ana = await signUp(small);
    let release;
    const held = new Promise((resolve) => (release = resolve));
    jest.spyOn(bcrypt, 'compare').mockImplementation(() => held);
    const logins = times(12, () => small.visitor().login(ana.person));
    expect((await Promise.race(logins)).body.code).toBe('OVERLOADED');
    expect(await ana.isSignedIn()).toBe(true);
    release(true);
    expect([...new Set(statusesOf(await Promise.all(logins)))]).toEqual([200, 503]);
  });
});
