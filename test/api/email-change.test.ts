import { closingAfterEach, startApi } from '../support/api';
import { current_password, withTotp } from '../support/factors';
import { mailboxAt } from '../support/mailbox';
import { startSmtp } from '../support/smtp';
import { describeWith, inMongo, newMongoStore, onBothStores } from '../support/stores';
import { newPerson, signUp } from '../support/visitor';

const startAny = closingAfterEach(startApi);
const NEW_PASSWORD = 'a password of my own';
const EMAIL = '/api/users/me/email';
let smtp;
beforeAll(async () => (smtp = await startSmtp()));
afterAll(() => smtp.close());

const me = async (visitor) => (await visitor.get('/api/users/me')).body.payload;
const follow = (visitor, token) => visitor.post('/api/auth/verifyEmail', { token });

async function askToMove(visitor, email = newPerson().email) {
  await visitor.post(EMAIL, { email, current_password });
  return { email, token: (await smtp.take(email)).token };
}

onBothStores((newStore) => {
  const start = (settings = {}) =>
    startAny({ ...newStore(), SMTP_URL: smtp.url, EMAIL_SIGN_IN: 'on', ...settings });

  test('a new address waits for its link, while the old one works and is told', async () => {
    const api = await start();
    const ana = await api.signedIn({ emailVerified: true });
    const { email, token } = await askToMove(ana);
    await smtp.take(ana.person.email, /was asked for/);
    expect(await me(ana)).toMatchObject({
      email: ana.person.email,
      pendingEmail: email,
      emailClaimed: true,
    });
    expect([
      (await api.visitor().login(ana.person)).ok,
      (await api.visitor().login({ email })).ok,
    ]).toEqual([true, false]);
    expect([(await follow(ana, token)).status, (await follow(ana, token)).status]).toEqual([
      200, 400,
    ]);
    expect(await me(ana)).toMatchObject({ email, pendingEmail: null, emailClaimed: true });
  });

  test('a stranger who follows the link bare, and later comes in, is alone', async () => {
    const api = await start();
    const squatter = await api.signedIn({ emailVerified: true });
    const { email, token } = await askToMove(squatter);
    await follow(api.visitor(), token);
    expect((await mailboxAt(smtp, api, email).signIn()).status).toBe(200);
    expect([await squatter.isSignedIn(), (await api.visitor().login({ email })).ok]).toEqual([
      false,
      false,
    ]);
  });

  test('cancelling, another request or a new password ends the link, and a taken address is named', async () => {
    const api = await start();
    const ana = await api.signedIn();
    const cancelled = await askToMove(ana);
    await ana.delete(EMAIL);
    const replaced = await askToMove(ana, cancelled.email);
    expect((await follow(ana, cancelled.token)).body.code).toBe('INVALID_LINK');
    const last = await askToMove(ana);
    expect((await follow(ana, replaced.token)).body.code).toBe('INVALID_LINK');
    await api.account({ email: last.email });
    expect((await follow(ana, last.token)).body.code).toBe('USER_EXISTS');
    await ana.put('/api/users/me/password', { current_password, password: NEW_PASSWORD });
    expect([(await follow(ana, last.token)).body.code, (await me(ana)).pendingEmail]).toEqual([
      'INVALID_LINK',
      null,
    ]);
  });

  test('it needs the second factor', async () => {
    const ana = await withTotp(await (await start()).signedIn());
    const ask = (code?) => ana.post(EMAIL, { email: 'new@example.com', current_password, code });
    expect([(await ask()).body.code, (await ask(ana.nextCode())).status]).toEqual([
      'SECOND_FACTOR_REQUIRED',
      200,
    ]);
  });

  test('under REQUIRE_VERIFIED_EMAIL, a typo locks nobody out on any route', async () => {
    const api = await start({ REQUIRE_VERIFIED_EMAIL: 'on' });
    const ana = await api.signedIn({ emailVerified: true, role: 'admin' });
    for (const who of ['me', ana.id]) {
      const email = `${who}@exmaple.com`;
      await ana.put(`/api/users/${who}`, { email, last_name: who, current_password });
      expect(await me(ana)).toMatchObject({
        email: ana.person.email,
        pendingEmail: email,
        last_name: who,
      });
      expect((await api.visitor().login(ana.person)).status).toBe(200);
    }
  });

  test('links stay void when an address comes back', async () => {
    const api = await start();
    const ana = await api.signedIn({ emailVerified: true });
    const token = await mailboxAt(smtp, api, ana.person.email).links.reset();
    for (const email of ['away@example.com', ana.person.email])
      await ana.put('/api/users/me', { email, current_password });
    expect(await me(ana)).toMatchObject({
      email: ana.person.email,
      emailVerified: false,
      emailClaimed: false,
    });
    expect(
      (await ana.post('/api/auth/resetPassword', { token, password: NEW_PASSWORD })).body.code,
    ).toBe('INVALID_LINK');
  });
});

describeWith('MONGOD')('in a shared collection', () => {
  test.each(['Galleta', 'another application'])(
    'a user that %s made loses its proof with its address',
    async (maker) => {
      const api = await startAny({ ...newMongoStore(), SMTP_URL: smtp.url });
      const ana = await signUp(api);
      const { email } = ana.person;
      const write = (update) =>
        inMongo(api.settings, (db) => db.collection('users').updateOne({}, update));
      if (maker !== 'Galleta') await write({ $unset: { galleta: 1 } });
      await mailboxAt(smtp, api, email).verify(ana);
      await write({ $set: { email: email.toUpperCase() } });
      expect(await me(ana)).toMatchObject({ emailVerified: true, emailClaimed: true });
      await askToMove(ana);
      await write({ $set: { email: 'other@example.com' } });
      expect(await me(ana)).toMatchObject({
        pendingEmail: null,
        emailVerified: false,
        emailClaimed: false,
      });
      await mailboxAt(smtp, api, 'other@example.com').verify();
      expect(await me(ana)).toMatchObject({ emailVerified: true, emailClaimed: false });
    },
  );
});
