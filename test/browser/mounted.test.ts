import { z } from 'zod';
import { closingAfterEach, startApi } from '../support/api';
import { sees, signIn, submit, useBrowser } from '../support/browser';
import { startHost } from '../support/host';
import { describeWith, newEmbeddedStore } from '../support/stores';
import { newPerson } from '../support/visitor';

describeWith('CHROMIUM')('the pages under a prefix', () => {
  const open = useBrowser();
  const [start, serve] = [closingAfterEach(startHost), closingAfterEach(startApi)];

  test('the pages work when they are opened with a user and a password in the URL', async () => {
    const host = await start(newEmbeddedStore(), (app, auth) => app.use(auth.router));
    const page = await open(`${host.url.replace('//', '//user:password@')}/register`);
    await submit(page, '#register', newPerson());
    await sees(page, '#devices', 'This device');
  });

  test('someone who has no name can use the account page', async () => {
    const api = await serve(newEmbeddedStore());
    const person = await api.account({ first_name: '', last_name: '' });
    const page = await open(`${api.url}/login`);
    await signIn(page, person);
    await sees(page, '#full-name', person.email);
    await submit(page, '#profile', { phone: '555' });
    await sees(page, '#profile .note', 'Saved');
  });

  test.each(['before', 'after'])(
    'mounted %s a host that owns the whole API, the pages work with its fields',
    async (order) => {
      const reached = [];
      const theirs = (req, res) => res.sendStatus(500, reached.push(req.originalUrl));
      const build = (app, auth) => {
        if (order === 'before') app.use(auth.router);
        app.use(['/api', '/openapi.json'], theirs).use(auth.router);
      };
      const fields = {
        age: z.number().min(18, 'Adults only'),
        plan: z.enum(['free', 'pro']),
        terms: z.literal(true),
      };
      const host = await start(newEmbeddedStore(), build, {
        routes: [],
        fields,
        hooks: { beforeRegister: () => ({ role: 'admin' }) },
      });
      const page = await open(`${host.url}/register`, {}, [400]);
      await page.getByLabel('Plan').selectOption('pro');
      await page.getByLabel('Terms').check();
      await submit(page, '#register', newPerson({ age: '17' }));
      await sees(page, '#register-age-error', 'Adults only');
      await submit(page, '#register', { age: '18' });
      await sees(page, '#devices', 'This device');

      await page.goto(`${host.url}/admin/users`);
      await page.getByRole('button', { name: /^Edit/ }).click();
      expect(await page.inputValue('#user-age')).toBe('18');
      await submit(page, '#user', { age: '19' });
      await sees(page, '#toast', 'Saved');
      expect([(await host.auth.users.list()).users, reached]).toMatchObject([
        [{ age: 19, plan: 'pro', terms: true }],
        [],
      ]);
    },
  );

  test('a guarded page of the host leads through registration and back, and the rest works too', async () => {
    const build = (app, auth) => {
      app.use('/id', auth.router);
      app.get('/favicon.ico', (_req, res) => res.sendStatus(204));
      app.get('/reports', auth.requirePage(), (req, res) =>
        res.type('text').send(`Hello, ${req.user.name}`),
      );
      app.get('/secret', auth.requirePage({ role: 'doctor' }), (_req, res) => res.send('Secret'));
    };
    const host = await start(newEmbeddedStore(), build, { prefix: '/id' });
    const page = await open(`${host.url}/reports?year=1`, {}, [401, 403]);
    await page.getByRole('link', { name: 'Create an account' }).click();
    await page.waitForLoadState('networkidle');
    await submit(page, '#register', newPerson());
    await page.waitForURL(`${host.url}/reports?year=1`);
    await sees(page, 'body', 'Hello, Ana García');

    await page.goto(`${host.url}/secret`);
    await sees(page, 'h1', 'do not have permission');
    await page.goto(`${host.url}/id/lab`);
    await submit(page, '#start');
    await submit(page, '#replay');
    await sees(page, '#unsafe-6', 'still works');
    await page.goto(`${host.url}/id/account`);
    await sees(page, '#devices', 'This device');
    await page.goto(`${host.url}/id/apidocs`);
    await page.click('#operations-Sessions-get_api_sessions_current .opblock-summary-control');
    await page.click('.execute');
    await sees(page, '.live-responses-table', 'Ana García');
  });
});
