import fs from 'node:fs';
import path from 'node:path';
import { closingAfterEach } from '../support/api';
import { blockUnder } from '../support/docs';
import { launch, startServer } from '../support/processes';
import { ROOT } from '../support/programs';
import { curlReplies, installedExample, repliesShownIn, typeIn } from '../support/reader';
import { startSmtp } from '../support/smtp';
import { describeWith, newMongoStore, scratchFolder } from '../support/stores';
import { PASSWORD, signUp, Visitor } from '../support/visitor';
import { eventually, freePort } from '../support/waiting';

const [run, serve, mailServer] = [launch, startServer, startSmtp].map(closingAfterEach);

const blocksOf = (guide) => (heading, language) =>
  blockUnder(`docs/guides/${guide}.md`, heading, language);

/** A reader's project, with Express, Galleta and Zod installed. */
function newProject() {
  const folder = installedExample('tutorial');
  fs.symlinkSync(path.join(ROOT, 'node_modules', 'zod'), path.join(folder, 'node_modules', 'zod'));
  return folder;
}

/** Runs a guide's `app.js`, on a free port in place of 3000. */
async function startApp(...blocks) {
  const [folder, port] = [newProject(), await freePort()];
  fs.writeFileSync(path.join(folder, 'app.js'), blocks.join('\n').replaceAll('3000', `${port}`));
  const app = await run([process.execPath, 'app.js'], { BCRYPT_COST: 4 }, folder);
  await app.printed('Listening');
  return { folder, port, url: `http://127.0.0.1:${port}` };
}

async function expectRepliesShown(script, { port, folder }) {
  expect(await curlReplies(script, port, folder)).toEqual(repliesShownIn(script));
}

/** Writes a guide's settings to `.env`, with the test's own servers in place of its examples. */
function writeEnv(folder, block, own) {
  const lines = block.split('\n').filter((line) => !(line.split('=')[0] in own));
  const ownLines = Object.entries(own).map(([name, value]) => `${name}=${value}`);
  fs.writeFileSync(path.join(folder, '.env'), [...lines, ...ownLines].join('\n'));
}

describeWith('CURL')('the guide', () => {
  test('"Protect a route" runs as written', async () => {
    const block = blocksOf('protect-a-route');
    const app = await startApp(
      block('Write the app', 'js'),
      block('Protect an HTML page', 'js'),
      block('Ask for the password again', 'js'),
    );
    await expectRepliesShown(block('Try it', 'sh'), app);
    expect(await typeIn(app.folder, block('Give someone a role', 'sh'))).toMatchObject({ code: 0 });
    await eventually(() => expectRepliesShown(block('See the change', 'sh'), app));
    await expectRepliesShown(block('Ask for the password again', 'sh'), app);

    const ana = new Visitor(app);
    expect((await ana.get('/dashboard')).headers.location).toMatch(/\/login\?next=%2Fdashboard$/);
    await ana.login({ email: 'ana@example.com' });
    expect((await ana.get('/dashboard')).text).toBe('<h1>Dashboard</h1>');
    expect((await ana.post('/payouts')).body).toEqual({ paid: true });
  });

  test('"Add a field" runs as written', async () => {
    const block = blocksOf('add-a-field');
    const app = await startApp(block('Declare the field', 'js'));
    await expectRepliesShown(block('Try it', 'sh'), app);
    expect((await new Visitor(app).get('/register')).text).toContain('Your age');
  });

  describe('"Reset passwords by mail"', () => {
    const block = blocksOf('reset-passwords-by-mail');

    test('runs as written with the outbox', async () => {
      const folder = scratchFolder();
      const server = await serve({}, { cwd: folder });
      const app = { folder, port: server.settings.PORT };
      await expectRepliesShown(block('Ask for a link', 'sh'), app);
      await server.printed('Mail written to');
      await expectRepliesShown(block('Set the new password', 'sh'), app);
    });

    test('has settings that mail a link to a front end’s own page', async () => {
      const [folder, smtp] = [scratchFolder(), await mailServer()];
      const settings = block('Send real mail', 'ini') + block('Use your own page', 'ini');
      writeEnv(folder, settings, { SMTP_URL: smtp.url });
      const visitor = await signUp(await serve({}, { cwd: folder }));
      const { email } = visitor.person;
      await visitor.post('/api/auth/requestPassword', { email });

      const { from, link, token } = await smtp.take(email);
      expect(from).toBe('Example');
      expect(link).toBe(`https://app.example.com/reset-password?token=${token}`);
      const fromThePage = { origin: 'https://app.example.com' };
      const reset = () =>
        visitor.post(
          '/api/auth/resetPassword',
          { token, password: 'ginger and lemon' },
          fromThePage,
        );
      expect((await reset()).status).toBe(200);
      expect((await reset()).body.code).toBe('INVALID_LINK');
    });
  });
});

describeWith('CURL', 'MONGOD')('the guide', () => {
  test('"Go to production" runs as written', async () => {
    const block = blocksOf('go-to-production');
    const [folder, smtp] = [newProject(), await mailServer()];
    fs.symlinkSync(path.join(ROOT, 'dist'), path.join(folder, 'dist'));
    const newSecret = async () =>
      (await typeIn(folder, block('Make two secrets', 'sh'))).stdout.trim();
    const settings = block('Write the settings', 'ini')
      .replace('FIRST_SECRET', await newSecret())
      .replace('SECOND_SECRET', await newSecret());
    const { MONGO_URL, DB_NAME } = newMongoStore();
    writeEnv(folder, settings, { MONGO_URL, DB_NAME, SMTP_URL: smtp.url });

    const createAdmin = `${block('Make the first admin', 'sh').trim()} --password-stdin`;
    expect(await typeIn(folder, createAdmin, {}, PASSWORD)).toMatchObject({ code: 0 });
    const doctor = await typeIn(folder, block('Check the set-up', 'sh'));
    expect(doctor.output).not.toMatch(/^(warning|broken)/m);
    expect(doctor.code).toBe(0);

    const command = block('Start the server', 'sh').trim().split(' ');
    const server = await serve({}, { cwd: folder, command });
    await expectRepliesShown(block('Watch its health', 'sh'), {
      folder,
      port: server.settings.PORT,
    });
    const admin = new Visitor(server);
    const login = await admin.login({ email: 'you@example.com' });
    expect(login.headers['set-cookie'][0]).toContain('Secure');
    expect((await admin.get('/lab')).status).toBe(404);
    expect(await server.kill('SIGTERM')).toBe(0);
  });
});
