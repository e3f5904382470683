import { closingAfterEach, PRODUCTION, startApi } from '../../support/api';
import { codeAt, SoftPasskey, withTotp } from '../../support/factors';
import { importInto } from '../../support/imports';
import { galleta } from '../../support/processes';
import { describeWith, newEmbeddedStore, newMongoStore } from '../../support/stores';
import { PASSWORD } from '../../support/visitor';

const [KEY, OTHER_KEY] = ['k'.repeat(32), 'o'.repeat(32)];
const start = closingAfterEach(startApi);
const startWith = (ENCRYPTION_KEY, store = newEmbeddedStore()) =>
  start({ ...store, ENCRYPTION_KEY });
const logIn = async (api, { email }, code?) =>
  (await api.visitor().post('/api/sessions/login', { email, password: PASSWORD, code })).status;

async function withBothFactors() {
  const api = await startWith(KEY);
  const [ana, passkey] = [await api.signedIn(), new SoftPasskey(api.url)];
  await passkey.addTo(ana);
  const { secret, recoveryCodes } = await withTotp(ana);
  async function expectFactorsAt(target) {
    const codes = [undefined, codeAt(secret, Date.now() + 30_000), recoveryCodes[0]];
    const statuses = await Promise.all(codes.map((code) => logIn(target, ana.person, code)));
    expect([...statuses, (await passkey.signIn(target.visitor())).status]).toEqual([
      401, 200, 200, 200,
    ]);
  }
  return { api, ana, expectFactorsAt };
}

test.each(['json', 'csv'])(
  'an export as %s carries the factors, and without its key is a bad row',
  async (format) => {
    const { api, expectFactorsAt } = await withBothFactors();
    const { stdout } = await galleta(['users', 'export', '--format', format], api.settings);
    expect(await importInto(await startWith(OTHER_KEY), stdout)).toMatchObject({
      code: 1,
      output: expect.stringContaining('ENCRYPTION_PREVIOUS_KEYS'),
    });
    const target = await startWith(KEY);
    await importInto(target, stdout);
    await expectFactorsAt(target);
  },
);

test('the doctor tells whether a known key opens the stored secrets', async () => {
  const { settings } = (await withBothFactors()).api;
  expect((await galleta(['doctor'], settings)).output).toContain('open every stored secret (1)');
  expect(await galleta(['doctor'], { ...settings, ENCRYPTION_KEY: OTHER_KEY })).toMatchObject({
    code: 1,
    output: expect.stringContaining('No known key opens 1 of 1'),
  });
});

describeWith('MONGOD')('move-to-mongo', () => {
  test('carries the factors', async () => {
    const { api, expectFactorsAt } = await withBothFactors();
    const settings = { ...newMongoStore(), ...api.settings };
    await galleta(['move-to-mongo'], settings);
    await expectFactorsAt(await start(settings));
  });
});

test('after reencrypt the old key can go, and clear-factors lets the password in again', async () => {
  const { api, ana, expectFactorsAt } = await withBothFactors();
  const rotated = await startWith(OTHER_KEY, api.settings);
  expect((await galleta(['users', 'reencrypt'], rotated.settings)).code).toBe(1);
  expect(
    (await galleta(['users', 'reencrypt'], { ...rotated.settings, ENCRYPTION_PREVIOUS_KEYS: KEY }))
      .stdout,
  ).toBe('1 secrets encrypted again\n');
  await expectFactorsAt(rotated);
  await galleta(['users', 'clear-factors', ana.person.email], api.settings);
  expect(await logIn(api, ana.person)).toBe(200);
});

test('Clerk’s totp_secret is imported, once there is a key to keep it under', async () => {
  const [secret, person] = ['JBSWY3DPEHPK3PXP', { email: 'clerk@example.com' }];
  const file = `primary_email_address,totp_secret,password\n${person.email},${secret},${PASSWORD}`;
  expect(
    (await importInto(await start({ ...newEmbeddedStore(), ...PRODUCTION }), file)).output,
  ).toContain('needs ENCRYPTION_KEY');
  const api = await start(newEmbeddedStore());
  await importInto(api, file);
  expect([await logIn(api, person), await logIn(api, person, codeAt(secret))]).toEqual([401, 200]);
});
