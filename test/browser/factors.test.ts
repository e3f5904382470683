import http from 'node:http';
import jsQR from 'jsqr';
import { closingAfterEach, startApi } from '../support/api';
import {
  accessibilityProblems,
  addAuthenticator,
  reveal,
  sees,
  signIn,
  signOut,
  submit,
  useBrowser,
} from '../support/browser';
import { codeAt, current_password } from '../support/factors';
import { describeWith, newEmbeddedStore } from '../support/stores';
import { freePort } from '../support/waiting';

async function textInQr(page) {
  const pixels = await page.locator('#totp-setup img').evaluate(async (image) => {
    await image.decode();
    const canvas = new OffscreenCanvas(300, 300).getContext('2d');
    canvas.drawImage(image, 0, 0, 300, 300);
    return Array.from(canvas.getImageData(0, 0, 300, 300).data).join();
  });
  return jsQR(Uint8ClampedArray.from(pixels.split(',')), 300, 300).data;
}

async function press(page, button) {
  await reveal(page, button);
  await page.click(button);
}

describeWith('CHROMIUM')('second factors in a browser', () => {
  const open = useBrowser();
  const start = closingAfterEach(startApi);

  test('an admin who must enrol scans the code, keeps the recovery codes, and is asked at the next sign-in', async () => {
    const api = await start({ ...newEmbeddedStore(), SECOND_FACTOR_ROLES: 'admin' });
    const person = await api.account({ role: 'admin' });
    const page = await open(`${api.url}/admin/audit`, { locale: 'es' }, [401]);
    await signIn(page, person);
    await press(page, '#start-totp');
    await submit(page, '#confirm', { current_password });
    const uri = new URL(await textInQr(page));
    expect(decodeURIComponent(uri.href)).toContain(`otpauth://totp/localhost:${person.email}?`);
    expect(await accessibilityProblems(page)).toEqual([]);
    await submit(page, '#totp', { code: codeAt(uri.searchParams.get('secret')) });
    await sees(page, '#secret', '-');
    const [recoveryCode] = (await page.innerText('#secret')).split('\n');
    await page.click('#secret-dialog [data-close]');
    await sees(page, '#rows', person.email);

    await signOut(page);
    await submit(page, '#login', { email: person.email, password: current_password });
    await submit(page, '#second-factor', { code: '000' });
    await sees(page, '#second-factor-code-error', 'código');
    await page.reload();
    await submit(page, '#second-factor', { code: recoveryCode });
    await sees(page, '#totp-state', '9');
  });

  test('a passkey is added on the account page, and signs in from the autofill and from the button', async () => {
    const api = await start(newEmbeddedStore());
    const page = await open(`${api.url}/login`);
    await signIn(page, await api.account());
    await addAuthenticator(page);
    await press(page, '#add-passkey');
    await submit(page, '#confirm', { name: '<b>Laptop', current_password });
    await sees(page, '#passkeys', '<b>Laptop');

    // The virtual authenticator picks its passkey in the autofill by itself.
    await page.context().clearCookies();
    await page.goto(`${api.url}/login`);
    await sees(page, '#devices', 'This device');

    await page.addInitScript(
      'PublicKeyCredential.isConditionalMediationAvailable = async () => false',
    );
    await signOut(page);
    await page.click('#use-passkey');
    await page.waitForURL('**/account');
    await reveal(page, '#passkeys');
    await page.getByRole('button', { name: /^Remove: / }).click();
    await submit(page, '#confirm', { current_password });
    await sees(page, '#passkeys-state', 'None');
    const events = await api.services.store.audit.list({ action: 'login.succeeded', limit: 9 });
    expect(events.map(({ details }) => details.with)).toEqual(['passkey', 'passkey', 'password']);
  });

  test('a front end on another port adds a passkey and answers a challenge with it', async () => {
    const api = await start({ ...newEmbeddedStore(), SECOND_FACTOR_ROLES: '*' });
    const port = await freePort();
    const front = http
      .createServer((_req, res) =>
        res.setHeader('Content-Type', 'text/html').end('<link rel="icon" href="data:,">'),
      )
      .listen(port, '127.0.0.1')
      .unref();
    const page = await open(`http://localhost:${port}`, {}, [401]);
    await addAuthenticator(page);
    const person = await api.account();
    const steps = await page.evaluate(`(async (person) => {
      const auth = (await import('${api.url}/client.js')).createClient('${api.url}');
      await auth.login(person);
      await auth.passkeys.add({ current_password: person.password });
      await auth.logout();
      const refusal = await auth.login(person).catch(({ code }) => code);
      await auth.secondFactor();
      const first = await auth.current();
      await auth.logout();
      await auth.loginWithPasskey();
      return [refusal, first._id, (await auth.current())._id];
    })(${JSON.stringify(person)})`);
    expect(steps).toEqual(['SECOND_FACTOR_REQUIRED', person.id, person.id]);
    front.close();
  });
});
