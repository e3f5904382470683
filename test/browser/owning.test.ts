import { closingAfterEach, startApi } from '../support/api';
import {
  accessibilityProblems,
  decline,
  HOSTILE_NAME,
  reveal,
  sees,
  signIn,
  submit,
  useBrowser,
} from '../support/browser';
import { current_password, withTotp } from '../support/factors';
import { startSmtp } from '../support/smtp';
import { describeWith, newEmbeddedStore } from '../support/stores';
import { newPerson, PASSWORD } from '../support/visitor';

describeWith('CHROMIUM')('whose account it is', () => {
  const open = useBrowser();
  const [start, startMail] = [startApi, startSmtp].map(closingAfterEach);
  let api, smtp;
  beforeEach(async () => {
    smtp = await startMail();
    api = await start({ ...newEmbeddedStore(), SMTP_URL: smtp.url, EMAIL_SIGN_IN: 'on' });
  });
  const stored = ({ id }) => api.services.accounts.get(id);
  async function linkFrom(route, { email }) {
    await api.visitor().post(route, { email });
    return (await smtp.take(email)).link;
  }
  async function withKey(fields = {}) {
    const visitor = await api.signedIn(fields);
    await visitor.post('/api/users/me/keys', { name: HOSTILE_NAME, current_password });
    return visitor;
  }
  async function openAs(person, path = '/account', mayAnswer = []) {
    const page = await open(api.url + path, {}, mayAnswer);
    await signIn(page, person);
    return page;
  }

  test("the verify page offers the password to all but the account's own session", async () => {
    const ana = await api.account();
    const link = await linkFrom('/api/auth/requestVerification', ana);
    const page = await openAs(await api.account(), '/account', [400]);
    await page.goto(link);
    await sees(page, '#why-ask', 'give its password');
    expect(await accessibilityProblems(page)).toEqual([]);
    await submit(page, '#verify', { password: 'not the one' });
    await sees(page, '#verify-password-error', 'not the password');
    expect(await stored(ana)).toMatchObject({ emailVerified: false });
    await submit(page, '#verify', { password: PASSWORD });
    await sees(page, '.note', 'is verified');
    expect(await stored(ana)).toMatchObject({ emailClaimed: true });
  });

  test('a bare link only verifies, and the account page offers a link that claims', async () => {
    const ana = await api.account();
    const page = await open(await linkFrom('/api/auth/requestVerification', ana));
    await submit(page, '#verify');
    await sees(page, '.note', 'is verified');
    await page.goto(`${api.url}/account`);
    await signIn(page, ana);
    await sees(page, '#email-state', 'Not claimed');
    await reveal(page, '#email');
    await page.click('#send-verification');
    await page.goto((await smtp.take(ana.email)).link);
    expect(await page.locator('#verify input').count()).toBe(0);
    await submit(page, '#verify');
    await sees(page, '.note', 'is verified');
    expect(await stored(ana)).toMatchObject({ emailClaimed: true });
  });

  test.each([
    ['en', 'can remove'],
    ['es', 'puede quitar'],
  ])(
    'in %s, a new address on another device asks before it undoes the claim',
    async (locale, warning) => {
      const [ana, { email }] = [await api.signedIn({ emailVerified: true }), newPerson()];
      await ana.post('/api/users/me/email', { email, current_password });
      const page = await open((await smtp.take(email)).link, { locale });
      expect(await decline(page, () => submit(page, '#verify'))).toContain(warning);
      await submit(page, '#verify', { password: PASSWORD });
      await page.waitForSelector('#verify.done');
      expect(await stored(ana)).toMatchObject({ email, emailClaimed: true });
    },
  );

  test('nothing is asked of a browser that has only the refresh cookie, or that registered', async () => {
    const ana = await api.account();
    const page = await openAs(ana);
    await page.context().clearCookies({ name: 'coderCookie' });
    await page.goto(await linkFrom('/api/auth/requestVerification', ana));
    expect(await page.locator('#verify input').count()).toBe(0);

    const strict = await start({
      ...newEmbeddedStore(),
      SMTP_URL: smtp.url,
      REQUIRE_VERIFIED_EMAIL: 'on',
    });
    const [person, other] = [newPerson(), await open(`${strict.url}/register`, {}, [403])];
    await submit(other, '#register', person);
    await sees(other, '#register .note', 'Verify your email');
    await other.goto((await smtp.take(person.email)).link);
    expect(await other.locator('#verify input').count()).toBe(0);
    await submit(other, '#verify');
    await sees(other, '.note', 'is verified');
    expect(await strict.services.accounts.withEmail(person.email)).toMatchObject([
      { emailClaimed: true },
    ]);
  });

  test('only an unclaimed account is warned on the reset page', async () => {
    const [unclaimed, claimed] = [await withKey(), await withKey({ emailVerified: true })];
    const page = await open(await linkFrom('/api/auth/requestPassword', unclaimed.person));
    await sees(page, '#would-go', 'removes the API keys and the open sessions.');
    await page.goto(await linkFrom('/api/auth/requestPassword', claimed.person));
    expect(await page.locator('#would-go, #spent').count()).toBe(0);
  });

  test("someone stopped by a stranger's factor is told whom to ask", async () => {
    const stranger = await api.signedIn();
    await withTotp(stranger);
    const page = await open(await linkFrom('/api/sessions/email-code', stranger.person), {}, [401]);
    await submit(page, '#email-link');
    await page.click('#remove-ways');
    await sees(page, '#whom-to-ask:visible', 'Ask an administrator');
  });

  test('a new email waits for its link, which can be cancelled and sent again', async () => {
    const ana = await api.account({ emailVerified: true });
    const page = await openAs(ana);
    const [typo, { email }] = ['typo@example.com', newPerson()];
    await submit(page, '#email', { current_password });
    await sees(page, '#email-email-error', 'already your address');
    await submit(page, '#email', { email: typo, current_password });
    await sees(page, '#email .note', `mailed to ${typo}`);
    await page.getByRole('button', { name: 'Cancel the change' }).click();
    await sees(page, '#toast', 'cancelled');
    expect(await stored(ana)).toMatchObject({ email: ana.email, pendingEmail: null });

    await submit(page, '#email', { email, current_password });
    await smtp.take(email);
    await page.getByRole('button', { name: 'Send again' }).click();
    await submit(page, '#confirm', { current_password });
    await sees(page, '#toast', email);
    await page.goto((await smtp.take(email)).link);
    expect(await page.locator('#verify input').count()).toBe(0);
    await submit(page, '#verify');
    await sees(page, '.note', 'is verified');
    expect(await stored(ana)).toMatchObject({ email, emailClaimed: true, pendingEmail: null });
  });

  test('where no mail can be sent, a new email counts at once', async () => {
    jest.spyOn(api.services.mail, 'canSend', 'get').mockReturnValue(false);
    const [ana, { email }] = [await api.account(), newPerson()];
    const page = await openAs(ana);
    await submit(page, '#email', { email, current_password });
    await sees(page, '#email .note', 'Saved');
    expect(await stored(ana)).toMatchObject({ email });
  });

  test('securing my account is one step, which shows what went and what is left', async () => {
    const intruder = await withKey();
    const page = await openAs(intruder.person);
    await submit(page, '#secure', { current_password, password: 'a new password' });
    await sees(page, '#secured-removed', `API key: ${HOSTILE_NAME}`);
    await sees(page, '#secured-kept', 'Password');
    await sees(page, '#secured-summary', 'Sessions ended: 1.');
    expect(await accessibilityProblems(page)).toEqual([]);
    await page.getByRole('button', { name: 'Close' }).click();
    await sees(page, '#keys-state', 'None');
    expect(await intruder.isSignedIn()).toBe(false);
    expect((await intruder.login(intruder.person)).status).toBe(400);
  });

  test('with an authenticator app, changing the email and securing ask for its code', async () => {
    const ana = await api.signedIn();
    const { nextCode, recoveryCodes } = await withTotp(ana);
    const page = await open(`${api.url}/login`, {}, [401]);
    await submit(page, '#login', { email: ana.person.email, password: PASSWORD });
    await submit(page, '#second-factor', { code: nextCode() });
    await sees(page, '#totp-state', 'On');
    await submit(page, '#email', {
      email: newPerson().email,
      current_password,
      code: recoveryCodes[0],
    });
    await sees(page, '#email-state', 'Change pending');
    await submit(page, '#secure', { current_password });
    await sees(page, '#secure-code-error', 'Enter a code');
    await submit(page, '#secure', { code: recoveryCodes[1] });
    await sees(page, '#secured-kept', 'Authenticator app');
  });

  test('an admin sees the claim and the pending address, and secures the account', async () => {
    const [ana, admin] = [await withKey(), await api.account({ role: 'admin' })];
    await ana.post('/api/users/me/email', { email: 'next@example.com', current_password });
    const page = await openAs(admin, `/admin/users?id=${ana.id}`);
    await sees(page, '#fact-email', 'Not claimed');
    await sees(page, '#fact-email', 'next@example.com');
    await page.getByRole('button', { name: 'Secure' }).click();
    await sees(page, '#secured-removed', 'Password');
    await sees(page, '#secured-kept', 'Nothing');
    await sees(page, '#secured-summary', 'on its way');
    await sees(page, '#events', 'secured the account of');
    expect((await smtp.take(ana.person.email)).link).toContain('/reset-password');
    await page.goto(`${api.url}/admin/users?id=${admin.id}`);
    await sees(page, '#actions', 'Edit');
    expect(await page.getByRole('button', { name: 'Secure' }).count()).toBe(0);
  });

  test('the editor vouches for an address only when the admin ticks the box', async () => {
    const ana = await api.account({ emailVerified: true });
    const page = await openAs(await api.account({ role: 'admin' }), `/admin/users?id=${ana.id}`);
    const update = jest.spyOn(api.services.userAdmin, 'update');
    async function sentBy(values, isTicked?) {
      await page.reload();
      await page.getByRole('button', { name: 'Edit' }).click();
      for (const [name, value] of Object.entries(values)) await page.fill(`#user-${name}`, value);
      if (isTicked !== undefined) await page.setChecked('#user-emailVerified', isTicked);
      await submit(page, '#user');
      await sees(page, '#toast', 'Saved');
      return [update.mock.lastCall[2].emailVerified, (await stored(ana)).emailClaimed];
    }
    expect(await sentBy({ first_name: 'Anita' })).toEqual([undefined, true]);
    expect(await sentBy({ email: 'vouched@example.com' }, true)).toEqual([true, true]);
    expect(await sentBy({ email: 'unproven@example.com' })).toEqual([undefined, false]);
    expect(await sentBy({}, true)).toEqual([true, true]);
    expect(await sentBy({}, false)).toEqual([false, false]);
  });
});
