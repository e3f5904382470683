import { createHash, pbkdf2Sync } from 'node:crypto';
import otherBcrypt from 'bcryptjs';
import { closingAfterEach, startApi } from '../support/api';
import { FOREIGN_HASHES, importInto, usersIn } from '../support/imports';
import { newEmbeddedStore, onBothStores } from '../support/stores';
import { PASSWORD } from '../support/visitor';

const BCRYPT = otherBcrypt.hashSync(PASSWORD, 4);
const DJANGO = FOREIGN_HASHES['Django PBKDF2'];
const MD5 = createHash('md5').update(PASSWORD).digest('hex');
const SALT = Buffer.from('a salt of bytes!');
const CLERK_PBKDF2 = `pbkdf2_sha256$1000$${SALT.toString('base64')}$${pbkdf2Sync(PASSWORD, SALT, 1000, 32, 'sha256').toString('base64')}`;
const [ON, OFF] = ['on@example.com', 'off@example.com'];

const start = closingAfterEach(startApi);
const lines = (...rows) =>
  rows.map((row) => (typeof row === 'string' ? row : JSON.stringify(row))).join('\n');
const statusOf = async (api, email, password = PASSWORD) =>
  (await api.visitor().login({ email, password })).status;
const userIn = async (api, email) => (await usersIn(api)).find((user) => user.email === email);
const django = (pk, fields) => ({
  model: 'auth.user',
  pk,
  fields: { password: DJANGO, first_name: '', ...fields },
});
const firebaseCsv = (id, email, disabled) =>
  [
    id,
    email,
    'true',
    'c2NyeXB0ZWQ=',
    'c2FsdA==',
    'Luz del Mar',
    ...Array(17).fill(''),
    '1',
    '2',
    '',
    disabled,
    '',
    '',
  ].join();

// In each, one account signs in and one was disabled.
const EXPORTS = {
  'Auth0 JSON': lines(
    {
      user_id: 'id-1',
      email: ON,
      email_verified: true,
      name: 'Luz del Mar',
      custom_password_hash: { algorithm: 'bcrypt', hash: { value: BCRYPT } },
    },
    { _id: { $oid: 'a'.repeat(24) }, email: OFF, name: OFF, passwordHash: BCRYPT, blocked: true },
  ),
  'Auth0 CSV': lines(
    'user_id,email,email_verified,name,password_hash,blocked',
    `'id-1,'${ON},true,'Luz del Mar,'${BCRYPT},`,
    `'id-2,'${OFF},false,,'${BCRYPT},true`,
  ),
  Supabase: lines(
    'ID,AUD,ROLE,EMAIL,encrypted_password,email_confirmed_at,raw_user_meta_data,phone,banned_until,deleted_at',
    `id-1,authenticated,authenticated,${ON},${BCRYPT},2024-01-02 03:04:05.678+00,"{""name"":""Luz del Mar"",""role"":""admin""}",null,2020-01-01 00:00:00+00,null`,
    `id-2,authenticated,authenticated,${OFF},${BCRYPT},null,{},NULL,2300-01-01 00:00:00+00,null`,
  ),
  Clerk: lines(
    'id,first_name,last_name,primary_email_address,verified_email_addresses,totp_secret,password_digest,password_hasher,banned',
    `id-1,Luz,del Mar,${ON},other@example.com|${ON},,${CLERK_PBKDF2},pbkdf2_sha256,false`,
    `id-2,,,${OFF},,,"${FOREIGN_HASHES['argon2-cffi Argon2id']}",argon2id,true`,
  ),
  Django: JSON.stringify([
    { model: 'auth.group', pk: 1, fields: { name: 'staff' } },
    django('id-1', {
      email: ON,
      first_name: 'Luz',
      last_name: 'del Mar',
      email_verified: true,
      is_superuser: true,
      is_active: true,
    }),
    django(2, { email: OFF, is_active: false }),
  ]),
  'better-auth': JSON.stringify(
    [
      {
        id: 'id-1',
        name: 'Luz del Mar',
        email: ON,
        emailVerified: 1,
        twoFactorEnabled: 0,
        banned: 1,
        banExpires: '2020-01-01T00:00:00Z',
        password: FOREIGN_HASHES['better-auth scrypt'],
      },
      { id: 'id-2', email: OFF, emailVerified: 0, banned: 1, banExpires: null, password: BCRYPT },
    ],
    null,
    2,
  ),
};

test.each(Object.entries(EXPORTS))('an export of %s imports as it is', async (_name, content) => {
  const api = await start(newEmbeddedStore());
  expect(await importInto(api, content)).toMatchObject({
    code: 0,
    stdout: '2 imported, 0 already there, 0 bad\n',
    output: expect.stringContaining('disabled, as in the file'),
  });
  expect(await userIn(api, ON)).toMatchObject({
    first_name: 'Luz',
    last_name: 'del Mar',
    role: 'user',
    phone: null,
    emailVerified: true,
    extra: { importedId: 'id-1' },
  });
  expect(await userIn(api, OFF)).toMatchObject({ first_name: '', emailVerified: false });
  expect([await statusOf(api, ON), await statusOf(api, ON), await statusOf(api, OFF)]).toEqual([
    200, 200, 403,
  ]);
});

test.each([
  [
    'JSON',
    `{"users": [\n${lines({ localId: 'id-1', email: ON, passwordHash: 'c2NyeXB0ZWQ=', salt: 'c2FsdA==', displayName: 'Luz del Mar' })},\n${lines({ localId: 'id-2', email: OFF, disabled: true })}]}`,
  ],
  ['CSV', lines(firebaseCsv('id-1', ON, 'false'), firebaseCsv('id-2', OFF, 'true'))],
])('Firebase %s imports without its passwords, and says so', async (_name, content) => {
  const api = await start(newEmbeddedStore());
  expect(await importInto(api, content)).toMatchObject({
    code: 0,
    output: expect.stringMatching(/Firebase password, which cannot be carried.*2 imported/s),
  });
  expect(await userIn(api, ON)).toMatchObject({
    first_name: 'Luz',
    passwordHash: null,
    isActive: true,
    extra: { importedId: 'id-1' },
  });
  expect((await userIn(api, OFF)).isActive).toBe(false);
  expect(JSON.stringify(await usersIn(api))).not.toMatch(/c2NyeXB0ZWQ|c2FsdA/);
});

test('an unknown hash never becomes the password, unless a flag says that it is text', async () => {
  const file = lines(
    { email: ON, password: MD5 },
    { email: OFF, hashed_password: 'short but headed' },
  );
  const [dropped, plain] = [await start(newEmbeddedStore()), await start(newEmbeddedStore())];
  const { code, output } = await importInto(dropped, file);
  expect([code, output.match(/--drop-unknown-hashes/g).length, output.includes(MD5)]).toEqual([
    1,
    2,
    false,
  ]);
  await importInto(dropped, file, '--drop-unknown-hashes');
  expect(await usersIn(dropped)).toMatchObject([
    { passwordHash: null, extra: {} },
    { passwordHash: null },
  ]);
  await importInto(plain, file, '--plain-passwords');
  expect(await statusOf(plain, ON, MD5)).toBe(200);
});

test('a second factor that cannot be carried stops its row, and an unreadable state does too', async () => {
  const api = await start(newEmbeddedStore());
  const file = lines(
    { email: 'a@example.com', twoFactorEnabled: true },
    { email: 'b@example.com', mfaInfo: [{ phoneInfo: '+1555' }] },
    { email: 'c@example.com', multifactor: [], status: 'Suspended' },
    { email: 'd@example.com', is_active: 'perhaps' },
  );
  expect((await importInto(api, file)).output).toMatch(
    /Line 1: twoFactorEnabled .*--drop-second-factors.*Line 2: mfaInfo.*Line 4: is_active must be true or false/s,
  );
  expect(await usersIn(api)).toMatchObject([{ email: 'c@example.com', isActive: false }]);
  expect((await importInto(api, file, '--drop-second-factors')).output).toContain(
    'Lines 1, 2: a second factor was dropped',
  );
});

test('a missing email column is named', async () => {
  const api = await start(newEmbeddedStore());
  expect((await importInto(api, 'Nombre;Clave\nAna;x')).output).toContain(
    'line 1 has no email column',
  );
});

onBothStores((newStore) => {
  test('a good login replaces an imported hash with bcrypt, but not one that another program wrote', async () => {
    const api = await start(newStore());
    await importInto(api, lines({ email: ON, password: DJANGO }, { email: OFF, password: DJANGO }));
    const theirs = FOREIGN_HASHES['Django scrypt'];
    await api.services.store.users.update((await userIn(api, OFF)).id, { passwordHash: theirs });
    expect([
      await statusOf(api, ON, DJANGO),
      await statusOf(api, ON),
      await statusOf(api, OFF),
    ]).toEqual([400, 200, 200]);
    expect(otherBcrypt.compareSync(PASSWORD, (await userIn(api, ON)).passwordHash)).toBe(true);
    expect((await userIn(api, OFF)).passwordHash).toBe(theirs);
  });

  test('--repair mends the accounts whose hash became their password, and only those', async () => {
    const api = await start(newStore());
    const thief = await api.signedIn({ email: ON, password: DJANGO });
    await api.account({ email: 'md5@example.com', password: MD5 });
    await api.account({ email: 'since@example.com', password: 'changed since' });
    await api.account({ email: OFF });
    const file = lines(
      { email: ON, password: DJANGO },
      { email: 'md5@example.com', password: MD5 },
      { email: 'since@example.com', password: DJANGO },
      { email: OFF, password: BCRYPT, blocked: true },
    );
    expect((await importInto(api, file, '--repair', '--drop-unknown-hashes')).stdout).toBe(
      '0 imported, 4 already there, 0 bad, 3 repaired\n',
    );
    expect([
      await statusOf(api, ON, DJANGO),
      await statusOf(api, ON),
      await statusOf(api, 'md5@example.com', MD5),
      await statusOf(api, 'since@example.com', 'changed since'),
      await statusOf(api, OFF),
      (await thief.refresh()).status,
    ]).toEqual([400, 200, 400, 200, 403, 401]);
  });
});
