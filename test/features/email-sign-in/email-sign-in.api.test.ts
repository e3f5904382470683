import { MINUTE } from '../../../src/lib/clock';
import { startApi, storeCallsDuring } from '../../support/api';
import { current_password, SoftPasskey, withTotp } from '../../support/factors';
import { startSmtp } from '../../support/smtp';
import { onBothStores } from '../../support/stores';
import { newPerson, statusesOf, times } from '../../support/visitor';

onBothStores((newStore) => {
  let smtp, api;
  beforeAll(async () => {
    smtp = await startSmtp();
    api = await startApi({ ...newStore(), SMTP_URL: smtp.url, EMAIL_SIGN_IN: 'on' });
  });
  afterAll(() => api.close().then(smtp.close));

  const ask = (email) => api.visitor().post('/api/sessions/email-code', { email });
  const enter = (body, visitor = api.visitor()) => visitor.post('/api/sessions/email-login', body);
  async function mailFor({ email }) {
    await ask(email);
    const { text, token, link } = await smtp.take(email);
    return { byCode: { email, emailCode: /^\d{6}$/m.exec(text)[0] }, byLink: { token }, link };
  }

  test('the code or the link works once, for ten minutes, and opening the link spends nothing', async () => {
    const person = await api.account({ emailVerified: true });
    const [older, { byCode, byLink, link }] = [await mailFor(person), await mailFor(person)];
    expect([(await fetch(link)).status, (await enter(older.byLink)).status]).toEqual([200, 400]);
    const replies = await Promise.all([byCode, byLink, byCode, byLink].map((body) => enter(body)));
    expect(replies.filter(({ ok }) => ok)).toHaveLength(1);

    const [visitor, { byCode: typed }] = [api.visitor(), await mailFor(person)];
    await enter(
      { email: ` ${person.email.toUpperCase()}`, emailCode: typed.emailCode.replace(/.../, '$& ') },
      visitor,
    );
    expect([await visitor.isSignedIn(), (await visitor.login(person)).status]).toEqual([true, 200]);
    const late = await mailFor(person);
    api.clock.advance(10 * MINUTE);
    expect(statusesOf([await enter(late.byCode), await enter(late.byLink)])).toEqual([400, 401]);
  });

  test('the replies and the work before them are the same for an unknown account', async () => {
    const queued = jest.spyOn(api.services.mail, 'add').mockResolvedValue(undefined);
    const results = [];
    for (const { email } of [await api.account(), newPerson()]) {
      const replies = [];
      const calls = await storeCallsDuring(api, async () =>
        replies.push(await ask(email), await enter({ email, emailCode: '123456' })),
      );
      results.push([calls, replies.map(({ text }) => text)]);
    }
    expect([results[0], queued.mock.calls.length]).toEqual([results[1], 2]);
    queued.mockRestore();
  });

  test.each([
    ['/cart?a=1&token=2#end', '/cart?a=1&token=2#end'],
    ['http://localhost:5173/in', 'http://localhost:5173/in'],
    ['//evil.example', null],
    ['https://evil.example/', null],
    [`/${'a'.repeat(1000)}`, null],
  ])('the link carries next only if it is a return address (%#)', async (next, kept) => {
    const { email } = await api.account({ emailVerified: true });
    await api.visitor().post('/api/sessions/email-code', { email, next });
    const { link, token } = await smtp.take(email);
    expect(new URL(link).searchParams.get('next')).toBe(kept);
    expect(await (await fetch(link)).text()).toContain(
      `data-next="${(kept ?? '/account').replace('&', '&amp;')}"`,
    );
    expect((await enter({ token })).status).toBe(200);
  });

  test('guesses are capped, and asking again renews nothing', async () => {
    const person = await api.account();
    const replies = await Promise.all(
      times(12, () => enter({ email: person.email, emailCode: 'wrong' })),
    );
    expect(statusesOf(replies)).toEqual([...times(10, () => 401), 429, 429]);
    const { byCode, byLink } = await mailFor(person);
    expect([(await enter(byCode)).status, (await enter(byLink)).status]).toEqual([429, 200]);
  });

  const preview = (body) => api.visitor().post('/api/sessions/email-login/preview', body);

  test('a preview tells what the code or the link would remove, and spends neither', async () => {
    const ana = await api.signedIn();
    await new SoftPasskey(api.url).addTo(ana);
    const { byCode, byLink } = await mailFor(ana.person);
    for (const reply of [await preview(byCode), await preview(byLink)]) {
      expect([reply.body.payload, reply.headers['set-cookie']]).toEqual([
        { emailClaimed: false, hasPassword: true, wouldRemove: ['password', 'passkey'] },
        undefined,
      ]);
    }
    expect(await ana.isSignedIn()).toBe(true);
    expect((await enter({ ...byCode, password: current_password })).status).toBe(200);
    expect(statusesOf([await preview(byCode), await preview(byLink)])).toEqual([400, 401]);
    expect((await preview((await mailFor(ana.person)).byCode)).body.payload).toEqual({
      emailClaimed: true,
      hasPassword: true,
      wouldRemove: [],
    });
  });

  test('a preview with a wrong code tells nothing, and counts as a guess', async () => {
    const person = await api.account();
    const { byCode } = await mailFor(person);
    const guess = (send, { email }) => send({ email, emailCode: 'wrong' });
    expect((await guess(preview, person)).text).toBe((await guess(preview, newPerson())).text);
    const replies = await Promise.all(times(10, (n) => guess(n % 2 ? preview : enter, person)));
    expect(statusesOf(replies)).toEqual([...times(9, () => 401), 429]);
    expect(statusesOf([await preview(byCode), await enter(byCode)])).toEqual([429, 429]);
    expect((await preview({ email: person.email })).body.field).toBe('emailCode');
  });

  test('first proving an address removes what could sign in alone, keeps TOTP, and says so', async () => {
    const [squatter, passkey] = [
      await api.signedIn({ username: 'squatter', pin: '1234' }),
      new SoftPasskey(api.url),
    ];
    await passkey.addTo(squatter);
    const { key } = (await squatter.post('/api/users/me/keys', { name: 'k', current_password }))
      .body.payload;
    const { nextCode } = await withTotp(squatter);
    const owner = api.visitor();
    expect((await enter((await mailFor(squatter.person)).byLink, owner)).body.code).toBe(
      'SECOND_FACTOR_REQUIRED',
    );
    expect(await squatter.isSignedIn()).toBe(true);
    expect((await owner.post('/api/sessions/second-factor', { code: nextCode() })).status).toBe(
      200,
    );
    const tries = [
      await squatter.current(),
      await api.visitor().post('/api/auth/login', { ...squatter.person, code: nextCode() }),
      await api.visitor().post('/auth/login', { name: 'squatter', pin: '1234', code: nextCode() }),
      await passkey.signIn(api.visitor()),
      await api.visitor({ authorization: `Bearer ${key}` }).current(),
    ];
    expect(statusesOf(tries)).toEqual(times(5, () => 401));
    await smtp.take(squatter.person.email, /were removed/);
  });
});
