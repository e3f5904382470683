import { closingAfterEach, startApi } from '../support/api';
import { reveal, sees, signIn, submit, useBrowser } from '../support/browser';
import { current_password, withTotp } from '../support/factors';
import { startSmtp } from '../support/smtp';
import { describeWith, newEmbeddedStore } from '../support/stores';
import { PASSWORD } from '../support/visitor';
import { eventually } from '../support/waiting';

/** Hidden steps and closed dialogs count too. */
const secretsIn = (page) =>
  page.$$eval('input[autocomplete$=password], input[autocomplete=one-time-code]', (inputs) =>
    inputs.map(({ value }) => value).filter(Boolean),
  );

describeWith('CHROMIUM')('what going back leaves to the next person', () => {
  const open = useBrowser();
  const [start, startMail] = [startApi, startSmtp].map(closingAfterEach);
  let api, smtp;
  beforeEach(async () => {
    smtp = await startMail();
    api = await start({ ...newEmbeddedStore(), SMTP_URL: smtp.url, EMAIL_SIGN_IN: 'on' });
  });
  async function goBack(page) {
    await page.click('.step:visible .link');
    await page.waitForSelector('#login');
  }

  test.each(['en', 'es'])('no second-factor step, in %s', async (locale) => {
    const { person } = await withTotp(await api.signedIn());
    const page = await open(`${api.url}/login`, { locale }, [401]);
    await submit(page, '#login', { email: person.email, password: PASSWORD });
    await page.waitForSelector('#second-factor');
    expect(await secretsIn(page)).toEqual([]);
    await page.fill('#second-factor-code', '123');
    await goBack(page);
    expect(await secretsIn(page)).toEqual([]);
    await page.reload();
    expect(await page.locator('.step:visible').getAttribute('id')).toBe('login');
  });

  test('no mailed code, password or link', async () => {
    const { email } = await api.account();
    const page = await open(`${api.url}/login`);
    await page.fill('#login-email', email);
    await page.fill('#login-password', PASSWORD);
    await page.click('#send-code');
    await page.fill('#email-code-emailCode', '123');
    await goBack(page);
    expect(await secretsIn(page)).toEqual([]);

    const { link, token } = await smtp.take(email);
    await page.goto(link);
    await goBack(page);
    expect(page.url() + (await page.content())).not.toContain(token);
  });

  test('nothing in a dialog that was cancelled', async () => {
    const page = await open(`${api.url}/account`);
    await signIn(page, await api.account({ role: 'admin' }));
    const isClean = () => eventually(async () => expect(await secretsIn(page)).toEqual([]));
    await reveal(page, '#start-totp');
    await page.click('#start-totp');
    await submit(page, '#confirm', { current_password });
    await sees(page, '#totp-setup', 'Copy');
    await page.fill('#totp-code', '123');
    await page.click('#totp [data-close]');
    await isClean();
    expect(await page.innerHTML('#totp-setup')).toBe('');

    await page.goto(`${api.url}/admin/users`);
    await page.click('#new-user');
    await page.fill('#user-password', PASSWORD);
    await page.keyboard.press('Escape');
    await isClean();
  });

  test('no password in a page that the browser keeps for its Back button', async () => {
    const page = await open(`${api.url}/login`);
    await page.fill('#login-password', PASSWORD);
    await page.evaluate("dispatchEvent(new PageTransitionEvent('pagehide', { persisted: true }))");
    expect(await secretsIn(page)).toEqual([]);
  });
});
