import fs from 'node:fs';
import path from 'node:path';
import otherBcrypt from 'bcryptjs';
import { withoutSecrets } from '../../src/services/accounts/foreign-secrets';
import { closingAfterEach, startApi } from '../support/api';
import { codeAt } from '../support/factors';
import { FOREIGN_HASHES, importInto, usersIn } from '../support/imports';
import { galleta } from '../support/processes';
import { newEmbeddedStore, onBothStores } from '../support/stores';
import { PASSWORD, times } from '../support/visitor';

const MADE = JSON.parse(
  fs.readFileSync(path.join(__dirname, '..', 'fixtures', 'foreign-rows.json'), 'utf8'),
);
const BCRYPT = otherBcrypt.hashSync(PASSWORD, 4);
// The key of RFC 6238, as text and in base32.
const [KEY, BASE32] = ['12345678901234567890', 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ'];
const UTF16 = MADE.rows['Auth0 PBKDF2 utf16le'].custom_password_hash;

const start = closingAfterEach(startApi);
const at = (name) => `${name}@example.com`;
const lines = (rows) => rows.map((row) => JSON.stringify(row)).join('\n');
const numbered = (rows) => rows.map((row, n) => ({ email: at(n), ...row }));
const logIn = async (api, name, password = PASSWORD, code?) =>
  (await api.visitor().post('/api/sessions/login', { email: at(name), password, code })).status;
const byName = async (api) =>
  Object.fromEntries((await usersIn(api)).map((user) => [user.email.split('@')[0], user]));
const otp = (changes = {}) => ({
  type: 'otp',
  secretData: JSON.stringify({ value: KEY }),
  credentialData: JSON.stringify({
    subType: 'totp',
    digits: 6,
    period: 30,
    algorithm: 'HmacSHA1',
    ...changes,
  }),
});

test('every setting of an Auth0 or Keycloak hash is honoured, also after an export', async () => {
  const [source, api] = [await start(newEmbeddedStore()), await start(newEmbeddedStore())];
  expect((await importInto(source, lines(numbered(Object.values(MADE.rows))))).code).toBe(0);
  await importInto(api, (await galleta(['users', 'export'], source.settings)).stdout);
  const users = await byName(api);
  for (const [n, name] of Object.keys(MADE.rows).entries()) {
    const wrong = await api.services.hasher.verify(PASSWORD, users[n].passwordHash, '');
    expect([name, wrong, await logIn(api, n, MADE.password), users[n].extra]).toEqual([
      name,
      null,
      200,
      {},
    ]);
  }
});

test('a setting that cannot be honoured makes the row bad, whatever is said of plain text', async () => {
  const api = await start(newEmbeddedStore());
  const bcrypt = { algorithm: 'bcrypt', hash: { value: BCRYPT } };
  const custom = [
    { ...bcrypt, password: { encoding: 'utf16le' } },
    { ...bcrypt, salt: { value: 'abc', position: 'suffix' } },
    { ...bcrypt, algorithm: 'sha256' },
    { ...bcrypt, algorithm: 'argon2' },
    { ...bcrypt, hash: { value: BCRYPT, key: { value: 'abc' } } },
    { ...bcrypt, pepper: 'abc' },
    { ...UTF16, password: { encoding: 'ebcdic' } },
    { ...UTF16, algorithm: 'argon2', hash: { value: FOREIGN_HASHES['argon2-cffi Argon2id'] } },
    { algorithm: 'pbkdf2', hash: { value: UTF16.hash.value.replace('sha256', 'md4') } },
  ].map((custom_password_hash) => ({ custom_password_hash }));
  const rows = numbered([
    ...custom,
    { password: BCRYPT, password_salt: 'added by the application' },
    { password_digest: BCRYPT, password_hasher: 'bcrypt_peppered' },
    {
      credentials: [
        {
          type: 'password',
          secretData: '{"value":"some value"}',
          credentialData: '{"algorithm":"md5"}',
        },
      ],
    },
    { password: BCRYPT, password_encoding: 'utf16le' },
    { password: BCRYPT, salt: BCRYPT.slice(0, 29) },
  ]);
  const { stdout, output } = await importInto(api, lines(rows), '--plain-passwords');
  expect(stdout).toBe('1 imported, 0 already there, 13 bad\n');
  expect(output).toMatch(/Line 1: .*an encoding.*Line 10: .*with password_salt/s);
  expect(await logIn(api, 13)).toBe(200);
});

test('Keycloak’s OTP is carried, and a factor of another kind or place stops its row', async () => {
  const api = await start(newEmbeddedStore());
  const users = numbered([
    { totp: false, credentials: [{ type: 'password', value: PASSWORD }, otp()] },
    { credentials: [otp({ digits: 8 })] },
    { credentials: [otp({ subType: 'hotp' })] },
    { credentials: [{ type: 'webauthn', secretData: '{}' }] },
    { security: { twoFactor: { secret: BASE32 } } },
    { google2fa_secret: BASE32 },
  ]);
  const { output } = await importInto(api, JSON.stringify({ realm: 'school', users }, null, 2));
  expect(output.match(/shows a second factor/g)).toHaveLength(5);
  expect([await logIn(api, 0), await logIn(api, 0, PASSWORD, codeAt(BASE32))]).toEqual([401, 200]);
});

test('a cell of spaces is no password', async () => {
  const api = await start(newEmbeddedStore());
  await importInto(api, `email, password\n${at(0)}, \n${at(0)}, ${BCRYPT}`);
  expect(await logIn(api, 0)).toBe(200);
});

test('a declared field stays, and so does what only sounds like a secret', () => {
  const harmless = {
    tokens: 50,
    credentials: ['MD'],
    secretSanta: 'Ana',
    diet: { salt: 'low' },
    passwordChangedAt: '2024-01-01',
    note: '{ "spaced": 1 }',
    pushToken: 'declared',
  };
  expect(withoutSecrets(harmless, ['pushToken'], false)).toEqual({ kept: harmless, secrets: [] });
});

onBothStores((newStore) => {
  const SECRETS = {
    remember_token: 'hush',
    api_token: 'hush',
    identities: [{ provider: 'github', access_token: 'hush', refreshToken: 'hush' }],
    raw_app_meta_data: '{"plan":"pro","provider_token":"hush"}',
    attributes: [{ Name: 'custom:api_key', Value: 'hush' }],
    earlier: [BCRYPT],
  };
  const LEFT = {
    identities: [{ provider: 'github' }],
    raw_app_meta_data: '{"plan":"pro"}',
    attributes: [{ Name: 'custom:api_key' }],
    earlier: [],
  };

  test('secrets are not kept, nor exported if they were, and a host keeps its own', async () => {
    const [api, target] = [await start(newStore()), await start(newStore())];
    const { output } = await importInto(api, lines([{ email: at('new'), ...SECRETS }]));
    expect(output).toContain('identities.access_token is a secret, and was not kept');
    expect((await byName(api)).new.extra).toEqual(LEFT);

    const earlier = {
      old: { importedId: '7', ...SECRETS },
      idless: { remember_token: 'hush', credentials: [otp()] },
      host: { pushToken: 'the host’s' },
    };
    for (const [name, extra] of Object.entries(earlier)) {
      await api.services.store.users.update((await api.account({ email: at(name) })).id, { extra });
    }
    const exported = await galleta(['users', 'export'], api.settings);
    expect(exported.output).toMatch(/left out: .*remember_token/);
    expect(exported.stdout).not.toMatch(new RegExp(`hush|${KEY}`));
    await importInto(target, exported.stdout);
    const { old, host } = await byName(target);
    expect([old.extra, host.extra]).toEqual([{ importedId: '7', ...LEFT }, earlier.host]);
  });

  const social = { email_verified: true, name: 'Luz Mar', role: 'admin', plan: 'pro' };
  const PAIRS = {
    same: [social, { password: BCRYPT, email_verified: true }],
    squatted: [social, { password: BCRYPT }],
    banned: [{ blocked: true }, { password: BCRYPT }],
    guarded: [{ totp_secret: BASE32 }, { password: BCRYPT }],
    rivals: [
      { password: FOREIGN_HASHES['passlib scrypt'], blocked: true },
      { password: BCRYPT, email_verified: true },
    ],
    unreadable: [social, { password_hash: 'f'.repeat(32) }],
    invalid: [social, { password: 'short' }],
    texted: [{ mfaInfo: [{ phoneInfo: '+1555' }] }, { password: BCRYPT }],
    twice: [{ totp_secret: BASE32 }, { password: BCRYPT, totp_secret: 'JBSWY3DPEHPK3PXP' }],
  };
  const half = (n) =>
    Object.entries(PAIRS).map(([name, pair]) => ({ email: at(name), ...pair[n] }));

  test.each([0, 1])('rows for one email give one account, batches apart (order %i)', async (n) => {
    const api = await start(newStore());
    const file = lines([...half(n), ...numbered(times(300, () => ({}))), ...half(1 - n)]);
    expect((await importInto(api, file, '--dry-run')).stdout).toBe(
      '305 would be imported, 0 already there, 9 bad, 4 would be merged\n',
    );
    expect((await importInto(api, file)).stdout).toBe(
      '305 imported, 0 already there, 9 bad, 4 merged\n',
    );
    const users = await byName(api);
    expect(Object.keys(PAIRS).filter((name) => !users[name])).toEqual([
      'unreadable',
      'invalid',
      'texted',
      'twice',
    ]);
    expect(users).toMatchObject({
      same: { role: 'user', emailClaimed: true, first_name: 'Luz', extra: { plan: 'pro' } },
      squatted: { role: 'user', emailVerified: false, first_name: '' },
      rivals: { passwordHash: BCRYPT, isActive: false },
    });
    expect(users.squatted.extra).toEqual({});
    expect((await importInto(api, file)).stdout).toBe('0 imported, 309 already there, 9 bad\n');
    expect(await byName(api)).toEqual(users);
    expect([
      await logIn(api, 'same'),
      await logIn(api, 'squatted'),
      await logIn(api, 'banned'),
      await logIn(api, 'guarded'),
      await logIn(api, 'guarded', PASSWORD, codeAt(BASE32)),
    ]).toEqual([200, 200, 403, 401, 200]);
  });

  test('what an earlier file lacked is named, and --repair gives it only to the same person', async () => {
    const api = await start(newStore());
    await importInto(
      api,
      lines(numbered([social, social, social, { password: UTF16.hash.value }, { id: 9 }])),
    );
    await galleta(['users', 'secure', at(2)], api.settings);
    const proved = { password: BCRYPT, email_verified: true };
    const file = lines(
      numbered([
        proved,
        { password: BCRYPT },
        proved,
        { custom_password_hash: UTF16 },
        { id: 9, password: BCRYPT, totp_secret: BASE32 },
      ]),
    );
    expect((await importInto(api, file)).output).toContain(
      'Lines 1, 2, 3, 5: already there, but without the password',
    );
    expect((await importInto(api, file, '--repair')).stdout).toContain('3 repaired');
    expect([
      await logIn(api, 0),
      await logIn(api, 1),
      await logIn(api, 2),
      await logIn(api, 3, MADE.password),
      await logIn(api, 4),
      await logIn(api, 4, PASSWORD, codeAt(BASE32)),
    ]).toEqual([200, 400, 400, 200, 401, 200]);
  });
});
