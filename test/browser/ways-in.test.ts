import { closingAfterEach, startApi } from '../support/api';
import { reveal, sees, signIn, signOut, submit, useBrowser } from '../support/browser';
import { current_password, withTotp } from '../support/factors';
import { launch, startServer } from '../support/processes';
import { startSmtp } from '../support/smtp';
import { describeWith, newEmbeddedStore } from '../support/stores';
import { signUp } from '../support/visitor';
import { freePort } from '../support/waiting';

describeWith('CHROMIUM')('the other ways in', () => {
  const open = useBrowser();
  const [run, serve, start, startMail] = [launch, startServer, startApi, startSmtp].map(
    closingAfterEach,
  );
  // The provider's own pages ask for a font that the tests do not let them fetch.
  const EXPECTED = ['ERR_NAME_NOT_RESOLVED', 403, 404];

  /** Galleta on localhost and its provider on 127.0.0.1, which are two sites to a browser. */
  async function withProvider(settings) {
    const [PORT, port] = [await freePort(), await freePort()];
    const url = `http://localhost:${PORT}`;
    const provider = await run(
      [process.execPath, require.resolve('../support/openid-provider.mjs')],
      { PORT: port, REDIRECT_URIS: `${url}/api/sessions/providers/acme/callback` },
    );
    const acme = {
      PROVIDERS: 'acme',
      PROVIDER_ACME_ISSUER: `http://127.0.0.1:${port}`,
      PROVIDER_ACME_CLIENT_ID: 'galleta',
      PROVIDER_ACME_CLIENT_SECRET: 'a secret',
    };
    await Promise.all([
      provider.printed('listening'),
      serve({ ...newEmbeddedStore(), ...acme, ...settings, PORT }),
    ]);
    return { url, issuer: acme.PROVIDER_ACME_ISSUER };
  }

  async function consent(page, login) {
    await page.waitForURL(/127\.0\.0\.1/);
    await submit(page, 'form', { login, password: 'any' });
    await page.getByRole('button', { name: 'Continue' }).click();
  }

  test('a real provider signs someone in, and a cancelled consent gives a clear page', async () => {
    const page = await open(`${(await withProvider({})).url}/account`, {}, EXPECTED);
    await page.getByRole('link', { name: 'Acme' }).click();
    await page.getByRole('link', { name: 'Cancel' }).click();
    await sees(page, '#reason', 'was cancelled');
    await page.getByRole('link', { name: 'Back to sign in' }).click();
    await page.getByRole('link', { name: 'Acme' }).click();
    await consent(page, 'luz');
    await sees(page, '#email-state', 'luz@example.com');
  });

  test('with strict cookies, it is linked from the account page and then signs in', async () => {
    const server = await withProvider({ COOKIE_SAMESITE: 'strict' });
    const { person } = await signUp(server);
    const page = await open(`${server.url}/login`, {}, EXPECTED);
    await signIn(page, person);
    await reveal(page, '#providers');
    await page.getByRole('button', { name: 'Link: Acme' }).click();
    await submit(page, '#confirm', { current_password });
    await consent(page, 'another-address');
    await sees(page, '#providers-state', 'Acme');

    await page.context().clearCookies();
    let callback;
    page.on('request', (request) => {
      if (request.url().includes('/callback?code')) callback = request.url();
    });
    await page.goto(`${server.url}/login?next=/openapi.json`);
    await page.getByRole('link', { name: 'Acme' }).click();
    await consent(page, 'another-address');
    await page.waitForURL('**/openapi.json');
    // As Back does, this arrives from the provider's site, and so without the strict cookies.
    await page.goto(new URL('/.well-known/openid-configuration', server.issuer).href);
    await page.evaluate((url) => {
      location.href = url;
    }, callback);
    await page.waitForURL('**/openapi.json');
    await page.goto(`${server.url}/account`);
    await sees(page, '#email-state', person.email);
  });

  test('a mailed link leads on to next, also through a second factor', async () => {
    const smtp = await startMail();
    const api = await start({ ...newEmbeddedStore(), SMTP_URL: smtp.url, EMAIL_SIGN_IN: 'on' });
    const { person, nextCode } = await withTotp(await api.signedIn({ emailVerified: true }));
    const asking = await open(`${api.url}/login?next=/openapi.json`);
    await asking.fill('#login [name=email]', person.email);
    await asking.click('#send-code');

    const page = await open((await smtp.take(person.email)).link, {}, [401]);
    await submit(page, '#email-link');
    await submit(page, '#second-factor', { code: nextCode() });
    await page.waitForURL('**/openapi.json');
    expect(page.url()).toBe(`${api.url}/openapi.json`);
  });

  test('a mailed code and a mailed link sign in, and the account page makes an API key', async () => {
    const smtp = await startMail();
    const api = await start({ ...newEmbeddedStore(), SMTP_URL: smtp.url, EMAIL_SIGN_IN: 'on' });
    const { email } = await api.account({ role: 'admin', emailVerified: true });
    const page = await open(`${api.url}/login`);
    async function askForMail() {
      await page.fill('#login [name=email]', email);
      await page.click('#send-code');
      return smtp.take(email);
    }
    await submit(page, '#email-code', { emailCode: /\d{6}/.exec((await askForMail()).text)[0] });
    await signOut(page);
    await page.goto((await askForMail()).link);
    await submit(page, '#email-link');

    await reveal(page, '#add-key');
    await page.click('#add-key');
    await page.getByLabel('Limit it').check();
    await page.getByLabel('VIEW_AUDIT').check();
    await submit(page, '#confirm', { name: 'Backups', current_password });
    await sees(page, '#secret', 'galleta_');
    const script = api.visitor({ authorization: `Bearer ${await page.innerText('#secret')}` });
    expect((await script.get('/api/users/me')).body.payload.effectivePermissions).toEqual([
      'VIEW_AUDIT',
    ]);
  });
});
