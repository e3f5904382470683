import { MINUTE } from '../../../src/lib/clock';
import { useApi } from '../../support/api';
import { onBothStores } from '../../support/stores';
import { cookieNames, PASSWORD, statusesOf, times } from '../../support/visitor';

let users = 0;
const withPin = (fields = {}) => ({ username: `Till${++users}`, pin: '0042', ...fields });

onBothStores((newStore) => {
  const api = useApi(newStore, { RATE_LIMIT: 'off' });

  const pinLogin = (person, pin, visitor = api.visitor()) =>
    visitor.post('/auth/login', { name: person.username, pin });

  test('a terminal gets its permissions, and a refresh token that never rotates', async () => {
    const person = await api.account(withPin({ phone: '555', permissions: { VIEW_AUDIT: true } }));
    const terminal = api.visitor();
    const { body } = await pinLogin(person, '0042', terminal);
    expect(body.user).toEqual({
      user_id: person.id,
      name: person.username,
      email: person.email,
      phone: '555',
      role: 'user',
      role_id: 'user',
      isAdmin: false,
    });
    expect(body.perms.filter(({ enabled }) => enabled).map(({ name }) => name)).toEqual([
      'VIEW_AUDIT',
    ]);

    const forgetful = terminal.copy();
    for (let n = 0; n < 4; n++) {
      api.clock.advance(MINUTE);
      expect((await terminal.current()).body.code).toBe('TOKEN_EXPIRED');
      const reply = await forgetful.copy().post('/auth/refresh');
      expect(reply.body.message).toBe('Access token refreshed successfully');
      terminal.cookies.accessToken = reply.body.accessToken;
      expect(await terminal.isSignedIn()).toBe(true);
    }
    const separateHeaders = api.visitor({
      cookie: ['other=1', `refreshToken=${terminal.cookies.refreshToken}`],
    });
    expect(cookieNames(await separateHeaders.post('/auth/logout'))).toEqual([
      'accessToken',
      'refreshToken',
    ]);
    expect(
      statusesOf([
        await terminal.current(),
        await terminal.post('/auth/refresh'),
        await terminal.post('/auth/logout'),
      ]),
    ).toEqual([401, 401, 401]);
  });

  test('a PIN keeps its zeros, is hashed, and works only for accounts that were given one', async () => {
    const [person, without] = [
      await api.account(withPin()),
      await api.account(withPin({ pin: undefined })),
    ];
    const replies = [
      await pinLogin(person, '42'),
      await pinLogin(person, PASSWORD),
      await pinLogin(person, ''),
      await pinLogin(without, '0042'),
      await pinLogin(without, undefined),
    ];
    expect(statusesOf(replies)).toEqual(times(5, () => 401));
    expect((await api.services.accounts.get(person.id)).pinHash).toMatch(/^\$2b\$/);
  });

  test('ten wrong PINs in a row turn the PIN off until it is set again', async () => {
    const ana = await api.signedIn(withPin());
    const guess = (count) => Promise.all(times(count, () => pinLogin(ana.person, '9999')));
    for (const [wrong, status] of [
      [9, 200],
      [9, 200],
      [10, 401],
    ]) {
      await guess(wrong);
      expect((await pinLogin(ana.person, '0042')).status).toBe(status);
    }
    expect((await ana.get('/api/users/me')).body.payload.pinStatus).toBe('locked');
    for (const pin of ['123', '1234567890123', '12a4', '١٢٣٤']) {
      expect(
        (await ana.put('/api/users/me/pin', { current_password: PASSWORD, pin })).body.field,
      ).toBe('pin');
    }
    await ana.put('/api/users/me/pin', { current_password: PASSWORD, pin: '0042' });
    expect((await pinLogin(ana.person, '0042')).status).toBe(200);
  });

  test.each(['7777', null])(
    'a PIN set to %s ends the sessions that the old one opened, and no others',
    async (pin) => {
      const ana = await api.signedIn(withPin());
      const terminal = api.visitor();
      await pinLogin(ana.person, '0042', terminal);
      await ana.put('/api/users/me', { phone: '555' });
      expect(await terminal.isSignedIn()).toBe(true);
      await ana.put('/api/users/me/pin', { current_password: PASSWORD, pin });
      expect(statusesOf([await terminal.current(), await terminal.post('/auth/refresh')])).toEqual([
        401, 401,
      ]);
      expect((await ana.get('/api/sessions')).body.payload).toMatchObject([{ current: true }]);
    },
  );

  test('a PIN session can change no credentials, its own or anyone’s', async () => {
    const [admin, other] = [await api.account(withPin({ role: 'admin' })), await api.account()];
    const terminal = api.visitor();
    await pinLogin(admin, '0042', terminal);
    const current_password = PASSWORD;
    const replies = [
      await terminal.put('/api/users/me/password', {
        current_password,
        password: 'a new password',
      }),
      await terminal.put('/api/users/me/pin', { current_password, pin: '5555' }),
      await terminal.put('/api/users/me', { current_password, email: 'new@example.com' }),
      await terminal.delete('/api/users/me', { current_password }),
      await terminal.post('/api/users', { ...other, email: 'new@example.com' }),
    ];
    for (const { id } of [admin, other]) {
      for (const edit of [
        { password: 'a new password' },
        { pin: '5555' },
        { pin: null },
        { email: 'new@example.com' },
        { username: 'new' },
      ]) {
        replies.push(await terminal.put(`/api/users/${id}`, { ...edit, current_password }));
      }
    }
    expect(new Set(statusesOf(replies))).toEqual(new Set([403]));
    expect((await terminal.put(`/api/users/${other.id}`, { phone: '555' })).status).toBe(200);
  });
});
