import { Refusal } from '../../src';
import { closingAfterEach, startApi } from '../support/api';
import { current_password, SoftPasskey, withTotp } from '../support/factors';
import { mailboxAt } from '../support/mailbox';
import { startSmtp } from '../support/smtp';
import { startStandIn } from '../support/stand-in';
import { onBothStores } from '../support/stores';
import { newPerson, PASSWORD } from '../support/visitor';

const startAny = closingAfterEach(startApi);
const OPERATOR = { client: { address: '', userAgent: 'test' } };
const NEW_PASSWORD = 'a password of my own';
let smtp, standIn;
beforeAll(async () => ([smtp, standIn] = await Promise.all([startSmtp(), startStandIn()])));
afterAll(() => Promise.all([smtp.close(), standIn.close()]));

const me = async (visitor) => (await visitor.get('/api/users/me')).body.payload;

async function byProvider(visitor, email) {
  const { location } = (await visitor.get('/api/sessions/providers/google')).headers;
  const person = { sub: email, email, email_verified: true, hd: 'example.com' };
  const { text, headers } = await visitor.get(standIn.grant(location, person));
  return headers.location ?? /data-code="(\w+)"/.exec(text)[1];
}

/** Someone with a session, a password, a passkey and a key. `ways` tells which still work. */
async function registrant(api, fields = {}) {
  const visitor = await api.signedIn(fields);
  const passkey = new SoftPasskey(api.url);
  await passkey.addTo(visitor);
  const { key } = (await visitor.post('/api/users/me/keys', { name: 'k', current_password })).body
    .payload;
  async function ways() {
    const tries = {
      session: await visitor.current(),
      password: await api.visitor().login(visitor.person),
      passkey: await passkey.signIn(api.visitor()),
      key: await api.visitor({ authorization: `Bearer ${key}` }).current(),
    };
    return Object.keys(tries).filter((name) => tries[name].ok);
  }
  return Object.assign(visitor, {
    passkey,
    ways,
    mailbox: mailboxAt(smtp, api, visitor.person.email),
  });
}
const ALL = ['session', 'password', 'passkey', 'key'];

onBothStores((newStore) => {
  const start = (settings = {}, more = {}) =>
    startAny(
      { ...newStore(), ...standIn.settings, SMTP_URL: smtp.url, EMAIL_SIGN_IN: 'on', ...settings },
      more,
    );

  test.each([
    ['a code', (mailbox) => mailbox.signIn()],
    ['a reset', (mailbox) => mailbox.reset(NEW_PASSWORD)],
  ])(
    'a bare link removes nothing, and the entry by %s then removes it all',
    async (_way, enter) => {
      const api = await start();
      const squatter = await registrant(api);
      await squatter.mailbox.verify();
      expect(await me(squatter)).toMatchObject({ emailVerified: true, emailClaimed: false });
      expect(await squatter.ways()).toEqual(ALL);
      expect(await byProvider(api.visitor(), squatter.person.email)).toBe('LINK_REQUIRED');
      expect((await enter(squatter.mailbox)).status).toBe(200);
      expect(await squatter.ways()).toEqual([]);
      await smtp.take(squatter.person.email, /were removed/);
      expect(await byProvider(api.visitor(), squatter.person.email)).toBe('/account');
    },
  );

  test.each([
    ['the link with the session', (ana) => ana.mailbox.verify(ana)],
    [
      'the link with only the refresh cookie',
      (ana) =>
        ana.mailbox.verify(
          ana.server.visitor({ cookie: `refreshToken=${ana.cookies.refreshToken}` }),
        ),
    ],
    ['the link with the password', (ana) => ana.mailbox.verify(undefined, { password: PASSWORD })],
    ['a code with the password', (ana) => ana.mailbox.signIn(undefined, { password: PASSWORD })],
  ])('%s claims the account, and a later code costs nothing', async (_how, claim) => {
    const ana = await registrant(await start());
    expect([(await claim(ana)).status, (await ana.mailbox.signIn()).status]).toEqual([200, 200]);
    expect(await ana.ways()).toEqual(ALL);
  });

  test('a wrong password spends no link, and no other session claims', async () => {
    const api = await start();
    const ana = await registrant(api, { username: 'ana', pin: '1234' });
    const terminal = api.visitor();
    await terminal.post('/auth/login', { name: 'ana', pin: '1234' });
    const ended = api.visitor();
    await ended.login(ana.person);
    await ended.copy().logout();
    for (const visitor of [terminal, ended, await api.signedIn()]) {
      const token = await ana.mailbox.links.verify();
      const wrong = await visitor.post('/api/auth/verifyEmail', { token, password: 'wrong' });
      expect(wrong.body).toMatchObject({ code: 'INCORRECT_PASSWORD', field: 'password' });
      expect((await visitor.post('/api/auth/verifyEmail', { token })).status).toBe(200);
    }
    expect((await me(ana)).emailClaimed).toBe(false);
    const token = await ana.mailbox.links.signIn();
    const enter = (password) =>
      api.visitor().post('/api/sessions/email-login', { token, password });
    expect([(await enter('wrong')).status, (await enter(PASSWORD)).status]).toEqual([400, 200]);
  });

  test('where nobody has a session before verifying, the browser that registered claims', async () => {
    const api = await start({ REQUIRE_VERIFIED_EMAIL: 'on' });
    for (const isSameBrowser of [true, false]) {
      const [person, browser] = [newPerson(), api.visitor()];
      await browser.register(person);
      const { token } = await smtp.take(person.email);
      await (isSameBrowser ? browser : api.visitor()).post('/api/auth/verifyEmail', { token });
      await mailboxAt(smtp, api, person.email).signIn();
      expect((await api.visitor().login(person)).ok).toBe(isSameBrowser);
    }
  });

  test('an administrator vouches by turning emailVerified on, not by sending it back', async () => {
    const api = await start();
    const [admin, verified, unverified] = [
      await api.signedIn({ role: 'admin' }),
      await registrant(api),
      await api.signedIn(),
    ];
    await verified.mailbox.verify();
    for (const { id } of [verified, unverified])
      await admin.put(`/api/users/${id}`, { first_name: 'Luz', emailVerified: true });
    expect([(await me(verified)).emailClaimed, (await me(unverified)).emailClaimed]).toEqual([
      false,
      true,
    ]);
  });

  test('mail never removes the passkey that a role needs', async () => {
    const api = await start({ SECOND_FACTOR_ROLES: 'admin' });
    const admin = await api.signedIn({ role: 'admin' });
    const [passkey, mailbox] = [new SoftPasskey(api.url), mailboxAt(smtp, api, admin.person.email)];
    await passkey.addTo(admin);
    const { body } = await mailbox.signIn();
    expect(body).toMatchObject({
      code: 'SECOND_FACTOR_REQUIRED',
      error: expect.stringContaining('administrator'),
    });
    expect(await admin.isSignedIn()).toBe(true);

    await mailbox.reset(NEW_PASSWORD);
    const visitor = api.visitor();
    expect((await visitor.login({ ...admin.person, password: NEW_PASSWORD })).body.code).toBe(
      'SECOND_FACTOR_REQUIRED',
    );
    await visitor.post('/api/sessions/second-factor', await passkey.answer(visitor));
    expect(await me(visitor)).toMatchObject({ factors: { passkeys: 1 }, emailClaimed: true });
    await api.signedIn({ role: 'admin' });
    await api.services.accounts.change(
      await api.services.accounts.get(admin.id),
      { role: 'user' },
      OPERATOR,
    );
    expect((await passkey.signIn(api.visitor())).status).toBe(200);
  });

  test.each(['reset', 'rescue'])(
    'a passkey that outlives a %s takes nothing over, and lapses with the need for it',
    async (occasion) => {
      const api = await start({ SECOND_FACTOR_ROLES: 'admin' });
      const [, squatter] = [
        await api.account({ role: 'admin' }),
        await registrant(api, { role: 'admin' }),
      ];
      const user = () => api.services.accounts.get(squatter.id);
      await (occasion === 'reset'
        ? squatter.mailbox.reset(NEW_PASSWORD)
        : api.services.securing.secureAsAdmin(await user(), OPERATOR));
      await squatter.passkey.signIn(squatter);
      expect((await squatter.put('/api/users/me/password', { password: PASSWORD })).ok).toBe(false);
      await api.services.accounts.change(await user(), { role: 'user' }, OPERATOR);
      expect(await squatter.ways()).toEqual([]);
    },
  );

  test('a provider is linked only once the code is given', async () => {
    const api = await start();
    const [ana, visitor] = [
      await withTotp(await api.signedIn({ emailVerified: true })),
      api.visitor(),
    ];
    expect(await byProvider(visitor, ana.person.email)).toMatch(/^\/login/);
    expect((await me(ana)).providers).toEqual([]);
    await visitor.post('/api/sessions/second-factor', { code: ana.nextCode() });
    expect((await me(visitor)).providers).toMatchObject([{ name: 'google' }]);

    const late = api.visitor();
    await byProvider(late, ana.person.email);
    await ana.delete('/api/users/me/providers/google', { current_password, code: ana.nextCode() });
    expect(
      (await late.post('/api/sessions/second-factor', { code: ana.nextCode() })).body.code,
    ).toBe('INVALID_CHALLENGE');
  });

  test('a sign-in that a hook refuses links and removes nothing', async () => {
    const seen = [];
    function beforeSignIn({ user }) {
      if (!isClosed) return;
      seen.push(user.emailVerified);
      throw new Refusal('Closed');
    }
    let isClosed = false;
    const api = await start({}, { hooks: { beforeSignIn } });
    const [unclaimed, claimed] = [
      await registrant(api),
      await api.signedIn({ emailVerified: true }),
    ];
    isClosed = true;
    expect([
      (await unclaimed.mailbox.signIn()).body.code,
      await byProvider(api.visitor(), claimed.person.email),
    ]).toEqual(['REFUSED', 'REFUSED']);
    isClosed = false;
    expect([await unclaimed.ways(), (await me(claimed)).providers, seen]).toEqual([
      ALL,
      [],
      [true, true],
    ]);
  });

  describe('securing', () => {
    const kinds = (list) => list.map(({ kind }) => kind);

    test('leaves the owner alone in the account, and says what went', async () => {
      const api = await start();
      const intruder = await registrant(api, { pin: '1234', emailVerified: true });
      await intruder.post('/api/users/me/email', { email: 'thief@example.com', current_password });
      const ana = api.visitor();
      await ana.login(intruder.person);
      const secure = (password) => ana.post('/api/users/me/secure', { current_password, password });
      expect((await secure('short')).body.code).toBe('PASSWORD_TOO_SHORT');
      expect((await secure(NEW_PASSWORD)).body.payload).toEqual({
        removed: [
          { kind: 'pin', name: '' },
          { kind: 'passkey', name: 'Laptop' },
          { kind: 'key', name: 'k' },
        ],
        kept: [{ kind: 'password', name: '' }],
        sessionsEnded: 1,
      });
      expect([await intruder.ways(), (await me(ana)).pendingEmail]).toEqual([[], null]);
    });

    test('keeps, of needed passkeys, the one that the owner has just shown', async () => {
      const api = await start({ SECOND_FACTOR_ROLES: 'admin' });
      const [intruder, own, ana] = [
        await registrant(api, { role: 'admin' }),
        new SoftPasskey(api.url),
        api.visitor(),
      ];
      await own.addTo(intruder);
      await own.signIn(ana);
      await ana.post('/api/users/me/secure', { current_password });
      expect([await intruder.ways(), (await own.signIn(api.visitor())).ok]).toEqual([[], true]);
    });

    test('keeps the last way in', async () => {
      const api = await start({ EMAIL_SIGN_IN: 'off' });
      const [{ email }, intruder, ana] = [newPerson(), api.visitor(), api.visitor()];
      for (const visitor of [intruder, ana]) await byProvider(visitor, email);
      await new SoftPasskey(api.url).addTo(intruder);
      const { removed, kept } = (await ana.post('/api/users/me/secure')).body.payload;
      expect([kinds(removed), kinds(kept)]).toEqual([['passkey'], ['provider']]);
    });

    test('by an administrator also takes the password, keeps TOTP, and mails a reset', async () => {
      const api = await start();
      const [admin, intruder] = [
        await api.signedIn({ role: 'admin' }),
        await withTotp(await registrant(api)),
      ];
      expect((await admin.post(`/api/users/${admin.id}/secure`)).status).toBe(403);
      const { removed, kept, isResetMailed } = (
        await admin.post(`/api/users/${intruder.id}/secure`)
      ).body.payload;
      expect([kinds(removed), kinds(kept), isResetMailed]).toEqual([
        ['password', 'passkey', 'key'],
        ['totp'],
        true,
      ]);
      expect(await intruder.ways()).toEqual([]);
      const { token } = await smtp.take(intruder.person.email, /^Reset/);
      expect(
        (await api.visitor().post('/api/auth/resetPassword', { token, password: NEW_PASSWORD })).ok,
      ).toBe(true);
    });
  });
});
