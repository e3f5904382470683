import path from 'node:path';
import { closingAfterEach } from '../../support/api';
import { sees, submit, useBrowser } from '../../support/browser';
import { blockUnder } from '../../support/docs';
import { startHost } from '../../support/host';
import { ROOT } from '../../support/programs';
import { describeWith, newEmbeddedStore } from '../../support/stores';
import { newPerson, Visitor } from '../../support/visitor';

describeWith('CHROMIUM')('with CAPTCHA=on', () => {
  const open = useBrowser();
  const mount = closingAfterEach(startHost);
  const person = newPerson();
  const inputs = Object.entries({ ...person, next: '/done' }).map(
    ([name, value]) => `<input name="${name}" value="${value}">`,
  );
  const FORM = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
    <form method="post" action="/api/sessions/register">${inputs.join('')}${blockUnder('docs/bots.md', 'In your own form or script', 'html')}<button id="send">Send</button></form>`;
  const startSite = () =>
    mount({ ...newEmbeddedStore(), CAPTCHA: 'on' }, (app, auth) => {
      app.use(auth.router);
      app.get(['/form', '/done'], (_req, res) => res.send(FORM));
      app.get('/altcha.min.js', (_req, res) =>
        res.sendFile('altcha.min.js', { root: path.join(ROOT, 'node_modules/altcha/dist/main') }),
      );
    });

  test('the pages solve it under their content security policy, also with no Web Crypto', async () => {
    const host = await startSite();
    const refused = await new Visitor(host).post('/galleta-assets/api/sessions/register', person);
    expect(refused.body.code).toBe('CAPTCHA_REQUIRED');
    const page = await open(`${host.url}/register`, {}, [400, 401]);
    await submit(page, '#register', person);
    await sees(page, '#full-name', 'Ana García');

    const plain = await open(
      `${host.url.replace('localhost', 'classroom.test')}/forgot-password`,
      {},
      [400, 'Cross-Origin-Opener-Policy'],
    );
    expect(await plain.evaluate('crypto.subtle')).toBeUndefined();
    await submit(plain, '#forgot', { email: person.email });
    await plain.waitForSelector('#forgot.done', { timeout: 80_000 });
  });

  test('the client solves it, and so does ALTCHA’s widget in a plain form', async () => {
    const host = await startSite();
    const page = await open(`${host.url}/form`, {}, [400]);
    const id = await page.evaluate(
      `import('/client.js').then(({ createClient }) => createClient().register(${JSON.stringify(newPerson())}))`,
    );
    expect(await host.auth.users.get(id)).not.toBeNull();
    await page.waitForFunction("document.querySelector('input[name=captcha]')?.value");
    await page.click('#send');
    await page.waitForURL(/done$/);
    expect(await host.auth.users.findByEmail(person.email)).not.toBeNull();
  });
});
