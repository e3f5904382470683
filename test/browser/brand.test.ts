import { z } from 'zod';
import { closingAfterEach } from '../support/api';
import {
  accessibilityProblems,
  HOSTILE_NAME,
  sees,
  signIn,
  submit,
  useBrowser,
} from '../support/browser';
import { startHost } from '../support/host';
import { describeWith, newEmbeddedStore } from '../support/stores';
import { newPerson } from '../support/visitor';

const PHONE = { viewport: { width: 360, height: 740 }, locale: 'es' };
const LOGO =
  '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><rect width="90" height="30" fill="teal"/></svg>';

describeWith('CHROMIUM')('a host’s own pages', () => {
  const open = useBrowser();
  const start = closingAfterEach(startHost);
  const serve = (settings, options = {}) =>
    start(
      { ...newEmbeddedStore(), ...settings },
      (app, auth) =>
        app
          .get('/logo.svg', (_req, res) => res.type('svg').send(LOGO))
          .get('/own.css', (_req, res) => res.type('css').send('h1 { font-style: italic }'))
          .get('/shop', (_req, res) => res.send('<link rel="icon" href="data:,"><h1>Shop</h1>'))
          .use(auth.router),
      options,
    );

  test.each([
    ['#ffee00', 'light'],
    ['#001a66', 'dark'],
  ])('have its name and look, and %s is readable in the %s', async (APP_COLOR, colorScheme) => {
    const files = await serve({});
    const host = await serve({
      APP_NAME: HOSTILE_NAME,
      APP_COLOR,
      APP_LOGO: `${files.url}/logo.svg`,
      APP_STYLESHEET: `${files.url}/own.css`,
      APP_HOME_URL: '/shop',
    });
    // axe tries to fetch a style sheet from another origin, which the page forbids.
    const page = await open(`${host.url}/login`, { ...PHONE, colorScheme }, ['connect-src']);
    expect(await page.title()).toBe(`Iniciar sesión · ${HOSTILE_NAME}`);
    await sees(page, '#back-to-host', `Volver a ${HOSTILE_NAME}`);
    expect(await page.innerText('body')).not.toContain('Galleta');
    const styleOf = (selector, name) =>
      page.evaluate(`getComputedStyle(document.querySelector('${selector}')).${name}`);
    expect(await styleOf('h1', 'fontStyle')).toBe('italic');
    expect(await styleOf('.primary', 'backgroundColor')).toBe(
      `rgb(${[...Buffer.from(APP_COLOR.slice(1), 'hex')].join(', ')})`,
    );
    expect(await page.evaluate('document.querySelector(".brand img").naturalWidth')).toBe(90);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
    expect(await accessibilityProblems(page)).toEqual([]);
    await signIn(page, await host.auth.users.create(newPerson()));
    expect(page.url()).toBe(`${host.url}/shop`);
  });

  test('its fields are refused in Spanish, survive a change of language, and can be edited', async () => {
    const fields = {
      age: z.number().int().min(18).max(120),
      nick: z.string().min(3).optional(),
      site: z.url().optional(),
      code: z.string().regex(/^a>1$/).optional(),
    };
    const host = await serve({}, { fields, editable: ['age'] });
    const page = await open(`${host.url}/register`, PHONE, [400]);
    await submit(page, '#register', newPerson());
    for (const [name, value, text] of [
      ['age', '17', 'Escribe 18 o más.'],
      ['age', '121', 'Escribe 120 o menos.'],
      ['age', '20.5', 'Escribe un número entero.'],
      ['nick', 'ab', 'Usa al menos 3 caracteres.'],
      ['site', 'ab', 'Escribe una dirección como https'],
      ['code', 'ab', 'Este valor no es válido.'],
    ]) {
      await page.waitForSelector('#register:not([aria-busy])');
      await submit(page, '#register', { age: '20', nick: '', site: '', [name]: value });
      await sees(page, `#register-${name}-error`, text);
    }

    const switchLanguage = () =>
      Promise.all([page.waitForEvent('load'), page.click('#other-language')]);
    await switchLanguage();
    await switchLanguage();
    const valueOf = (name) => page.inputValue(`[name=${name}]`);
    expect(await Promise.all(['first_name', 'age', 'password'].map(valueOf))).toEqual([
      'Ana',
      '20',
      '',
    ]);
    await submit(page, '#register', newPerson({ code: '' }));
    await sees(page, '#devices', 'Este dispositivo');

    expect([await valueOf('age'), await page.locator('[name=nick]').count()]).toEqual(['20', 0]);
    await submit(page, '#profile', { age: '5' });
    await sees(page, '#profile-age-error', 'Escribe 18 o más.');
    await page.fill('#profile-age', '31');
    await switchLanguage();
    await page.waitForLoadState('networkidle');
    await page.click('#profile .primary');
    await sees(page, '#profile .note', 'Saved');
    expect((await (await page.request.get(`${host.url}/api/users/me`)).json()).payload.age).toBe(
      31,
    );
  });

  test('the admin pages explain themselves in Spanish', async () => {
    const host = await serve({});
    const admin = await host.auth.users.create(newPerson({ role: 'admin' }));
    const page = await open(`${host.url}/login?next=/admin/users`, PHONE);
    await signIn(page, admin);
    await page.click('#new-user');
    await sees(page, '[for=user-phone]', 'Teléfono (opcional)');
    await sees(page, '#user-branch-hint', 'oficina');
    await sees(page, '#user-password-hint', 'invitación');
    await page.click('#cancel');
    await page.click('.person a');
    await sees(page, '#fact-username', 'Ninguno');
    await page.goto(`${host.url}/admin/audit`);
    const options = await page.locator('#filters-action option').allInnerTexts();
    expect(options).toContain('Inicio de sesión fallido');
    expect(options.filter((text) => /\w\.\w/.test(text))).toEqual([]);
  });
});
