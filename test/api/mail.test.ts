import { closingAfterEach, PRODUCTION, startApi } from '../support/api';
import { startServer } from '../support/processes';
import { startSmtp } from '../support/smtp';
import { newEmbeddedStore, onBothStores } from '../support/stores';
import { signUp } from '../support/visitor';
import { eventually, freePort } from '../support/waiting';

const [start, serve, startMail] = [startApi, startServer, startSmtp].map(closingAfterEach);
const isDone = (api) => eventually(async () => expect(await api.parts.store.mail.count()).toBe(0));

async function askForReset(api, headers = {}) {
  const { email } = await api.account();
  expect((await api.visitor(headers).post('/api/auth/requestPassword', { email })).status).toBe(
    200,
  );
  return email;
}

test('a server that is slow to accept a message gets it once, also beside a second instance', async () => {
  const smtp = Object.assign(await startMail(), { delay: 12_000 });
  const settings = { ...newEmbeddedStore(), SMTP_URL: smtp.url };
  const [api] = [await start(settings), await start(settings)];
  await askForReset(api);
  await isDone(api);
  expect(smtp.inbox).toHaveLength(1);
});

test('a 5xx refusal is final', async () => {
  const refusal = jest.fn(() => 'No such mailbox');
  const smtp = Object.assign(await startMail(), { refusal, refusalCode: 550 });
  const api = await start({ ...newEmbeddedStore(), SMTP_URL: smtp.url });
  await askForReset(api);
  await isDone(api);
  expect(refusal).toHaveBeenCalledTimes(1);
  expect(api.log.join()).toMatch(/failed for good.*No such mailbox/);
});

// 0.0.0.0 reaches the test's own server, and is not a loopback name.
test.each([
  ['0.0.0.0', '', []],
  ['0.0.0.0', '?requireTLS=false', ['ana']],
  ['127.0.0.1', '', ['ana']],
])('in production without STARTTLS, %s%s gets the logins %j', async (host, query, logins) => {
  const smtp = await startMail();
  const api = await start({
    ...newEmbeddedStore(),
    ...PRODUCTION,
    SMTP_URL: `smtp://ana:s3cret@${host}:${smtp.port}${query}`,
  });
  await askForReset(api);
  await isDone(api);
  expect([smtp.logins, smtp.inbox.length]).toEqual([logins, logins.length]);
  expect(api.log.join().includes('use smtps://')).toBe(logins.length === 0);
});

test('mail follows the language chosen on the page', async () => {
  const smtp = await startMail();
  const api = await start({ ...newEmbeddedStore(), SMTP_URL: smtp.url });
  const email = await askForReset(api, { 'accept-language': 'en', cookie: 'galleta_lang=es' });
  expect((await smtp.take(email)).subject).toBe('Restablece tu contraseña');
});

onBothStores((newStore) => {
  test('a request that was answered survives kill -9', async () => {
    const port = await freePort();
    const first = await serve({ ...newStore(), SMTP_URL: `smtp://127.0.0.1:${port}` });
    const ana = await signUp(first);
    await ana.post('/api/auth/requestPassword', ana.person);
    await first.kill('SIGKILL');
    const smtp = await startMail(port);
    await serve(first.settings);
    const { token } = await smtp.take(ana.person.email);
    expect(
      (await ana.post('/api/auth/resetPassword', { token, password: 'it came through' })).status,
    ).toBe(200);
  });
});
