import otherBcrypt from 'bcryptjs';
import iconv from 'iconv-lite';
import { closingAfterEach, startApi } from '../support/api';
import { importInto, usersIn } from '../support/imports';
import { galleta } from '../support/processes';
import { newEmbeddedStore, onBothStores } from '../support/stores';
import { PASSWORD, times } from '../support/visitor';

const HASH = otherBcrypt.hashSync(PASSWORD, 4);
const ID = '64b7f0c2a1d3e4f5a6b7c8d9';
const JOSE = {
  first_name: 'José',
  last_name: 'Muñoz, hijo',
  email: 'Jose@example.com',
  password: HASH,
};
const CSV = `first_name,last_name,email,password\nJosé,"Muñoz, hijo",Jose@example.com,${HASH}\n`;
const SEMICOLONS = `Nombre;Apellidos;Correo electrónico;Contraseña\r\nJosé ;Muñoz, hijo; Jose@example.com;${HASH}\r\n;;;\r\n`;

const start = closingAfterEach(startApi);

test.each([
  ['CSV with a byte-order mark', `\ufeff${CSV}`],
  ['CSV from a Spanish Excel', iconv.encode(SEMICOLONS, 'windows-1252')],
  ['CSV under a title and a sep= line', `sep=;\r\nAlumnos "2030\r\n\r\n${SEMICOLONS}`],
  ['Unicode text with tabs', Buffer.from(`\ufeff${SEMICOLONS.replaceAll(';', '\t')}`, 'utf16le')],
  ['CSV with old Mac line endings', CSV.replaceAll('\n', '\r')],
  ['CSV with a no-break space', CSV.replace(' hijo', '\u00a0hijo')],
  ['a JSON array', JSON.stringify([JOSE])],
  [
    'pretty JSON in UTF-16',
    Buffer.from(`\ufeff${JSON.stringify({ ...JOSE, note: '"}{\\' }, null, 2)}`, 'utf16le'),
  ],
])('%s gives the same account', async (_name, content) => {
  const api = await start(newEmbeddedStore());
  expect((await importInto(api, content)).stdout).toBe('1 imported, 0 already there, 0 bad\n');
  expect(await usersIn(api)).toMatchObject([
    { first_name: 'José', last_name: 'Muñoz, hijo', email: JOSE.email, passwordHash: HASH },
  ]);
});

test('the empty file that a failed export leaves is an error', async () => {
  const api = await start(newEmbeddedStore());
  expect(await importInto(api, '')).toMatchObject({
    code: 1,
    output: expect.stringContaining('is empty'),
  });
});

test('a code page that is in doubt is asked for, not guessed', async () => {
  const api = await start(newEmbeddedStore());
  const content = iconv.encode(`first_name,email\nДмитрий,d@example.com\n`, 'windows-1251');
  expect(await importInto(api, content)).toMatchObject({
    code: 1,
    output: expect.stringMatching(/line 2 .*--encoding/),
  });
  await importInto(api, content, '--encoding', 'windows-1251');
  expect(await usersIn(api)).toMatchObject([{ first_name: 'Дмитрий' }]);
});

test('each bad row is reported by its line, without its password, and the rest goes in', async () => {
  const api = await start(newEmbeddedStore());
  const csv = [
    'email,first_name,password,notes',
    `a@example.com,A,${PASSWORD},"two\nlines"`,
    '',
    `nonsense,B,${PASSWORD}`,
    'c@example.com,C,oatmeal',
    `A@example.com,D,${HASH}`,
    `e@example.com,E,${HASH.slice(0, 50)}`,
    `f@example.com,,${HASH}`,
    `g@example.com,G,${HASH},x,y`,
    `h@example.com,H,${HASH}`,
    '"i@example.com,I,x',
  ];
  const { code, output } = await importInto(api, csv.join('\r\n'));
  expect(output.split('\n')).toEqual([
    'Line 5: email must be an address such as ana@example.com',
    'Line 6: password must be at least 8 characters',
    'Line 7: the same email as line 2',
    expect.stringMatching(/^Line 8: password may be a hash, .*--drop-unknown-hashes/),
    'Line 10: more cells than columns; put a value that holds "," in quotes',
    'Line 12: a quote is never closed, so the rest of the file was not read',
    'Columns that are not imported: notes',
    '3 imported, 0 already there, 6 bad',
    '',
  ]);
  expect([code, (await api.visitor().login({ email: 'a@example.com' })).status]).toEqual([1, 200]);

  for (const json of [
    `{"password":"oatmeal\n42\n${JSON.stringify(JOSE)}`,
    `[{"password":oatmeal},\n42,\n${JSON.stringify(JOSE)}]`,
  ]) {
    expect((await importInto(api, json, '--dry-run')).output).toBe(
      'Line 1: not valid JSON\nLine 2: not a JSON object\n1 would be imported, 0 already there, 2 bad\n',
    );
  }
});

onBothStores((newStore) => {
  test('mongoexport output keeps its ids and unknown fields; a dry run and a second run write nothing', async () => {
    const api = await start(newStore());
    const pets = [{ _id: { $oid: ID } }];
    const others = times(600, (n) => ({ ...JOSE, email: `user${n}@example.com` }));
    const lines = [{ _id: { $oid: ID }, ...JOSE, role: 'premium', pets, __v: 0 }, ...others]
      .map((row) => JSON.stringify(row))
      .join('\n');
    expect((await importInto(api, lines, '--dry-run')).stdout).toBe(
      '601 would be imported, 0 already there, 0 bad\n',
    );
    expect(await usersIn(api)).toEqual([]);
    expect((await importInto(api, lines)).output).toBe(
      'Fields that Galleta does not use: pets\nThe role "premium" is not defined, so it has no permissions\n601 imported, 0 already there, 0 bad\n',
    );
    const stored = await usersIn(api);
    expect(stored.at(-1)).toMatchObject({ id: ID, role: 'premium', extra: { pets } });
    expect(await importInto(api, lines.replaceAll('José', 'Other'))).toMatchObject({
      code: 0,
      stdout: '0 imported, 601 already there, 0 bad\n',
    });
    expect(await usersIn(api)).toEqual(stored);
    expect((await api.visitor().login({ email: JOSE.email })).status).toBe(200);
  });

  test('an unknown field that MongoDB could not hold spoils only its own row', async () => {
    const api = await start(newStore());
    const nested = (depth) => (depth === 0 ? 1 : { within: nested(depth - 1) });
    const rows = [
      { pets: [{ _id: { $oid: 'not an id' } }] },
      { seen: { $date: 'last week' } },
      { notes: { 'zero\0byte': 1 } },
      { notes: nested(300) },
      { $set: 1 },
      { seen: { $date: '2024-05-01T10:00:00Z' }, notes: nested(90) },
    ].map((extra, n) => JSON.stringify({ ...JOSE, email: `user${n}@example.com`, ...extra }));
    expect((await importInto(api, rows.join('\n'))).output.split('\n')).toEqual([
      'Line 1: pets is not valid Extended JSON',
      'Line 2: seen is not valid Extended JSON',
      'Line 3: notes has a name with a zero byte',
      'Line 4: notes is nested more than 90 levels deep',
      'Line 5: A field name starts with $ or holds a zero byte',
      'Fields that Galleta does not use: pets, seen, notes, $set',
      '1 imported, 0 already there, 5 bad',
      '',
    ]);
    expect(await usersIn(api)).toMatchObject([{ email: 'user5@example.com' }]);
  });

  test.each(['json', 'csv'])(
    'an export as %s imports again unchanged, and holds no formula',
    async (format) => {
      const [source, target] = [await start(newStore()), await start(newStore())];
      await source.account({
        first_name: '=1+1',
        last_name: '\'@"x", y',
        phone: '+54 11',
        username: 'ana',
        pin: '0042',
        isActive: false,
        permissions: { VIEW_AUDIT: true },
        password: 'long '.repeat(30),
      });
      const { stdout } = await galleta(['users', 'export', '--format', format], source.settings);
      if (format === 'csv') expect(stdout).not.toMatch(/(^|,)"?[=+@]/m);
      await importInto(target, stdout);
      expect(await usersIn(target)).toEqual(await usersIn(source));
    },
  );
});
