import { closingAfterEach, startApi } from '../support/api';
import { current_password, withTotp } from '../support/factors';
import { importInto, usersIn } from '../support/imports';
import { galleta } from '../support/processes';
import { startSmtp } from '../support/smtp';
import { describeWith, inMongo, newEmbeddedStore, newMongoStore } from '../support/stores';

const [start, startMail] = [startApi, startSmtp].map(closingAfterEach);

const PROOFS = {
  'claimed@example.com': [true, true],
  'unclaimed@example.com': [true, false],
  'unverified@example.com': [false, false],
};
const proofsIn = async (api) =>
  Object.fromEntries(
    (await usersIn(api)).map((user) => [user.email, [user.emailVerified, user.emailClaimed]]),
  );

async function withEveryProof(store) {
  const smtp = await startMail();
  const api = await start({ ...store, SMTP_URL: smtp.url });
  await api.account({ email: 'claimed@example.com', emailVerified: true });
  await api.account({ email: 'unverified@example.com' });
  const { email } = await api.account({ email: 'unclaimed@example.com' });
  await api.visitor().post('/api/auth/requestVerification', { email });
  await api.visitor().post('/api/auth/verifyEmail', { token: (await smtp.take(email)).token });
  expect(await proofsIn(api)).toEqual(PROOFS);
  return api;
}

test.each(['json', 'csv'])('an export as %s claims nothing on its way back in', async (format) => {
  const [source, target] = [
    await withEveryProof(newEmbeddedStore()),
    await start(newEmbeddedStore()),
  ];
  const { stdout } = await galleta(['users', 'export', '--format', format], source.settings);
  await importInto(target, stdout);
  expect(await proofsIn(target)).toEqual(PROOFS);
});

test("any other file vouches for whom it verifies, and a host's fields stay the host's", async () => {
  const api = await start(newEmbeddedStore());
  const extra = { emailClaimed: false, pendingEmail: 'next@example.com' };
  const rows = [
    { email: 'a@example.com', email_verified: true, ...extra },
    { email: 'b@example.com', emailClaimed: true, galletaEmailClaimed: true },
    { email: 'c@example.com', galleta: { emailVerified: true } },
    { email: 'd@example.com', emailVerified: true, galletaEmailClaimed: 'perhaps' },
  ];
  const { output } = await importInto(api, JSON.stringify(rows));
  expect(output).toMatch(/galletaEmailClaimed.*true or false/);
  expect(await proofsIn(api)).toEqual({
    'a@example.com': [true, true],
    'b@example.com': [false, false],
    'c@example.com': [true, true],
  });
  expect(await api.services.accounts.withEmail('a@example.com')).toMatchObject([
    { pendingEmail: null, extra },
  ]);
  expect((await galleta(['users', 'export'], api.settings)).stdout).toContain(
    JSON.stringify(extra).slice(1, -1),
  );
});

describeWith('MONGOD')('with MongoDB', () => {
  test('move-to-mongo claims nothing', async () => {
    const settings = { ...newMongoStore(), ...(await withEveryProof(newEmbeddedStore())).settings };
    await galleta(['move-to-mongo'], settings);
    expect(await proofsIn(await start(settings))).toEqual(PROOFS);
  });

  test('nor does a dump of our documents, whose proof is for one address', async () => {
    const [source, target] = [
      await withEveryProof(newMongoStore()),
      await start(newEmbeddedStore()),
    ];
    await source.account({ email: 'old@example.com', emailVerified: true });
    const documents = await inMongo(source.settings, async (db) => {
      await db
        .collection('users')
        .updateOne({ email: 'old@example.com' }, { $set: { email: 'new@example.com' } });
      return db.collection('users').find().toArray();
    });
    await importInto(target, JSON.stringify(documents));
    expect(await proofsIn(target)).toEqual({ ...PROOFS, 'new@example.com': [false, false] });
  });
});

test('users secure prints what went and what stayed, and the server mails the reset link', async () => {
  const smtp = await startMail();
  const api = await start({ ...newEmbeddedStore(), SMTP_URL: smtp.url });
  const ana = await api.signedIn();
  await ana.post('/api/users/me/keys', { name: 'Backups', current_password });
  await withTotp(ana);
  const { code, stdout } = await galleta(['users', 'secure', ana.person.email], api.settings);
  expect(code).toBe(0);
  expect(stdout).toContain(
    'Sessions ended: 1\nRemoved:\n  password\n  key Backups\nKept:\n  totp\n',
  );
  expect(stdout).toContain('A reset mail is queued');
  expect((await smtp.take(ana.person.email)).link).toContain('/reset-password');
  expect(await ana.isSignedIn()).toBe(false);
});

test('users secure says so when it cannot mail the owner', async () => {
  const api = await start(newEmbeddedStore());
  const { email } = await api.account({ isActive: false });
  const { stdout } = await galleta(['users', 'secure', email], api.settings);
  expect(stdout).toContain('Kept: nothing\nNo reset mail is queued');
});
