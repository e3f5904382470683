import fs from 'node:fs';
import path from 'node:path';
import { simpleParser } from 'mailparser';
import { HOUR, MINUTE } from '../../src/lib/clock';
import { digestOf } from '../../src/lib/secrets';
import { closingAfterEach, startApi, storeCallsDuring } from '../support/api';
import { startSmtp } from '../support/smtp';
import { onBothStores } from '../support/stores';
import { newPerson, PASSWORD, statusesOf, times } from '../support/visitor';
import { eventually } from '../support/waiting';

const NEW = 'a brand new password';

onBothStores((newStore) => {
  const start = closingAfterEach(startApi);
  let smtp, api;
  beforeAll(async () => {
    smtp = await startSmtp();
    api = await startApi({
      ...newStore(),
      SMTP_URL: smtp.url,
      PUBLIC_URL: 'http://auth.example.com/id',
    });
  });
  afterAll(async () => {
    await api.close();
    await smtp.close();
  });

  const request = ({ email }, headers?, server = api) =>
    server.visitor(headers).post('/api/auth/requestPassword', { email });
  const reset = (token, password = NEW) =>
    api.visitor().post('/api/auth/resetPassword', { token, password });
  async function tokenFor(person) {
    await request(person);
    return (await smtp.take(person.email)).token;
  }

  test('the link is built from PUBLIC_URL, never from the request, and stored as a digest', async () => {
    const person = await api.account();
    await request(person, {
      host: 'evil.example',
      'x-forwarded-host': 'evil.example',
      'accept-language': 'es-AR',
    });
    const { link, token, subject } = await smtp.take(person.email);
    expect(link).toMatch(/^http:\/\/auth\.example\.com\/id\/reset-password\?token=[\w-]{43}$/);
    expect(subject).toBe('Restablece tu contraseña');
    const stored = await api.services.store.oneTimeTokens.find(digestOf(token));
    expect([stored.userId, JSON.stringify(stored).includes(token)]).toEqual([person.id, false]);
  });

  test('a reset ends every session, every other link and the PIN', async () => {
    const ana = await api.signedIn({ pin: '1234' });
    await ana.current();
    const [first, second] = [await tokenFor(ana.person), await tokenFor(ana.person)];
    expect((await reset(second)).status).toBe(200);
    expect(statusesOf([await ana.current(), await ana.refresh()])).toEqual([401, 401]);
    expect(
      statusesOf([await reset(first), await reset(second), await ana.login(ana.person)]),
    ).toEqual([400, 400, 400]);
    await ana.login({ ...ana.person, password: NEW });
    expect((await ana.get('/api/users/me')).body.payload).toMatchObject({
      pinStatus: 'none',
      emailVerified: true,
    });
  });

  test('opening the link or offering a bad password does not spend it, and ten parallel uses spend it once', async () => {
    const person = await api.account();
    const token = await tokenFor(person);
    expect((await api.visitor().get(`/reset-password?token=${token}`)).status).toBe(200);
    expect(
      (await api.visitor().get(`/api/auth/resetPassword?token=${token}&password=${NEW}`)).status,
    ).toBe(405);
    expect((await reset(token, 'short')).body.code).toBe('PASSWORD_TOO_SHORT');
    const replies = await Promise.all(times(10, (n) => reset(token, NEW + n)));
    expect(statusesOf(replies)).toEqual([200, ...times(9, () => 400)]);
    const password = NEW + replies.findIndex(({ status }) => status === 200);
    expect((await api.visitor().login({ ...person, password })).status).toBe(200);
  });

  test('a link dies after 30 minutes, or when the email changes, and verifies nothing', async () => {
    const ana = await api.signedIn();
    const late = await tokenFor(ana.person);
    api.clock.advance(30 * MINUTE);
    expect((await reset(late)).body.code).toBe('INVALID_LINK');
    const stale = await tokenFor(ana.person);
    expect((await ana.post('/api/auth/verifyEmail', { token: stale })).body.code).toBe(
      'INVALID_LINK',
    );
    await ana.put('/api/users/me', { email: newPerson().email, current_password: PASSWORD });
    expect((await reset(stale)).body.code).toBe('INVALID_LINK');
  });

  test('the reply, the work before it and the throttle are the same for an unknown account', async () => {
    const results = [];
    const later = jest.spyOn(api.services.background, 'run').mockImplementation(() => undefined);
    for (const person of [await api.account(), newPerson()]) {
      const replies = [];
      const calls = await storeCallsDuring(api, async () => {
        for (let n = 0; n < 6; n++) replies.push(await request(person));
      });
      results.push({ calls, replies: replies.map(({ status, text }) => [status, text]) });
    }
    later.mockRestore();
    expect(results[0]).toEqual(results[1]);
    expect(results[0].replies.map(([status]) => status)).toEqual([200, 200, 200, 200, 200, 429]);
  });

  test('a failed delivery is logged without its token, and tried again', async () => {
    const person = await api.account();
    smtp.refusal = (text) => `Suspicious link ${/http\S+/.exec(text)}`;
    await request(person);
    await eventually(() =>
      expect(api.log.join()).toMatch(/reset mail .* failed, trying again.*token=\*\*\*/),
    );
    smtp.refusal = undefined;
    expect((await reset((await smtp.take(person.email)).token)).status).toBe(200);
    expect(api.log.join()).not.toMatch(/token=[\w-]/);
  });

  test('without SMTP_URL the mail lands in the outbox, with a link to the chosen front end', async () => {
    const local = await start({
      ...newStore(),
      RESET_PASSWORD_URL: 'http://localhost:5173/#/reset',
    });
    const person = await local.account();
    await request(person, {}, local);
    await eventually(() => expect(local.log.join()).toContain('Mail written'));
    const outbox = path.join(local.settings.DATA_DIR, 'outbox');
    const eml = fs.readFileSync(path.join(outbox, fs.readdirSync(outbox)[0]), 'utf8');
    expect(eml).toMatch(/^http:\/\/localhost:5173\/#\/reset\?token=[\w-]{43}\r$/m);
    expect((await simpleParser(eml)).to.text).toBe(person.email);
  });

  test('REQUIRE_VERIFIED_EMAIL makes a single-use link the condition of signing in', async () => {
    const strict = await start({ ...newStore(), SMTP_URL: smtp.url, REQUIRE_VERIFIED_EMAIL: 'on' });
    const [visitor, person] = [strict.visitor(), newPerson()];
    const verify = (token) => visitor.post('/api/auth/verifyEmail', { token });
    await visitor.register(person);
    expect((await visitor.login(person)).body.code).toBe('EMAIL_NOT_VERIFIED');
    expect(
      statusesOf([
        await visitor.post('/api/auth/login', person),
        await visitor.post('/api/sessions/unprotectedLogin', person),
      ]),
    ).toEqual([401, 403]);
    const expired = (await smtp.take(person.email)).token;
    strict.clock.advance(HOUR);
    expect((await verify(expired)).status).toBe(400);

    await visitor.post('/api/auth/requestVerification', person);
    const { token } = await smtp.take(person.email);
    expect(statusesOf(await Promise.all(times(5, () => verify(token))))).toEqual([
      200, 400, 400, 400, 400,
    ]);
    expect((await visitor.login(person)).status).toBe(200);
  });
});
