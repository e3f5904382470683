import { storeCallsDuring, useApi } from '../support/api';
import { onBothStores } from '../support/stores';
import { newPerson, PASSWORD, signUp } from '../support/visitor';

const JSON_TYPE = { 'content-type': 'application/json' };
const FORM_TYPE = { 'content-type': 'application/x-www-form-urlencoded' };

onBothStores((newStore) => {
  const api = useApi(newStore, { RATE_LIMIT: 'off' });
  const register = (body, headers?) => api.visitor().post('/api/sessions/register', body, headers);

  test.each([
    ['no body', undefined, {}, /^Incomplete values$/],
    ['an empty body', '', JSON_TYPE, /^Incomplete values$/],
    ['broken JSON', '{"email": "a", ', JSON_TYPE, /not valid JSON/],
    ['a JSON array', '[1]', JSON_TYPE, /not an array/],
    ['a JSON null', 'null', JSON_TYPE, /^Incomplete values$/],
    ['a JSON number', '42', JSON_TYPE, /must be a JSON object/],
    [
      'deep nesting',
      `{"first_name":${'['.repeat(8000)}${']'.repeat(8000)},"last_name":"a","email":"a@b.co","password":"x"}`,
      JSON_TYPE,
      /first_name must be text/,
    ],
    ['the quotes that cmd.exe leaves', "'{email:a}'", FORM_TYPE, /single quote/],
    [
      'a legacy code page',
      Buffer.from('{"password":"contraseña"}', 'latin1'),
      JSON_TYPE,
      /not valid utf-8/,
    ],
    ['a legacy code page in a form', 'password=contrase%F1a', FORM_TYPE, /UTF-8/],
    ['multipart', '--x--', { 'content-type': 'multipart/form-data; boundary=x' }, /multipart/],
  ])('%s is a 400 that names the cause', async (_name, body, headers, cause) => {
    const reply = await register(body, headers);
    expect([reply.status, reply.body.error]).toEqual([400, expect.stringMatching(cause)]);
  });

  test.each([
    ['JSON sent by curl -d', (person) => JSON.stringify(person), FORM_TYPE],
    ['JSON as text/plain', (person) => JSON.stringify(person), { 'content-type': 'text/plain' }],
    ['a form', (person) => new URLSearchParams(person).toString(), FORM_TYPE],
    [
      'a form typed by hand',
      (person) =>
        Object.entries(person)
          .map((pair) => pair.join('='))
          .join('&'),
      FORM_TYPE,
    ],
    ['a byte-order mark', (person) => `\ufeff${JSON.stringify(person)}\r\n`, JSON_TYPE],
    ['UTF-16', (person) => Buffer.from(`\ufeff${JSON.stringify(person)}`, 'utf16le'), JSON_TYPE],
    [
      'a declared charset',
      (person) => Buffer.from(JSON.stringify(person), 'latin1'),
      { 'content-type': 'application/json; charset=iso-8859-1' },
    ],
  ])('%s gives the right result', async (_name, write, headers) => {
    const person = newPerson({ password: '100% contraseña' });
    person.email = `tag+${person.email}`;
    expect((await register(write(person), headers)).status).toBe(200);
    const visitor = api.visitor();
    await visitor.login(person);
    expect((await visitor.current()).body.payload).toMatchObject({
      name: 'Ana García',
      email: person.email,
    });
  });

  test.each([[42], [null], [['a@example.com']], [{ $ne: null }]])(
    '%j where text belongs is a 400, and no query runs',
    async (value) => {
      const routes = {
        '/api/sessions/register': newPerson(),
        '/api/sessions/login': { email: 'a@example.com', password: PASSWORD },
        '/api/sessions/unprotectedLogin': { email: 'a@example.com', password: PASSWORD },
        '/api/auth/login': { username: 'ana', password: PASSWORD },
        '/auth/login': { name: 'ana', pin: '1234' },
        '/api/auth/resetPassword': { token: 'token', password: PASSWORD },
      };
      const calls = await storeCallsDuring(api, async () => {
        for (const [path, body] of Object.entries(routes)) {
          for (const field of Object.keys(body)) {
            const reply = await api.visitor().post(path, { ...body, [field]: value });
            expect([path, reply.status, reply.body.field]).toEqual([path, 400, field]);
          }
        }
      });
      expect(calls).toBe(0);
      expect(await storeCallsDuring(api, () => register(newPerson()))).toBeGreaterThan(0);
    },
  );

  test.each([
    ['Ana@Example.com', ' ana@example.com '],
    ['josé@ñandú.com.ar', 'JOSE\u0301@xn--and-6ma2c.com.ar'],
    ['li@xn--fsqu00a.xn--55qx5d', 'li@例子.公司'],
    ['ΟΔΥΣΣΕΥΣ@example.gr', 'οδυσσευσ@example.gr'],
    ["o'brien+shop@example.ie", "\u200bO'Brien+shop@example.ie\u00a0"],
  ])('%s and %s are one account, shown as registered', async (email, other) => {
    await register(newPerson({ email }));
    expect((await register(newPerson({ email: other }))).body.error).toBe('User already exists');
    const visitor = api.visitor();
    await visitor.login({ email: other });
    expect((await visitor.current()).body.payload.email).toBe(email);
  });

  test('an accent or a tag makes another account', async () => {
    for (const email of [
      'rene@example.com',
      'rené@example.com',
      'rene+1@example.com',
      're.ne@example.com',
    ]) {
      expect((await register(newPerson({ email }))).status).toBe(200);
    }
  });

  test.each([
    'ana',
    'ana@example',
    'a b@example.com',
    'a@b@example.com',
    'a@example.com, b@example.com',
    'a@example.com\r\nBcc: b',
    'a@example.com/x',
  ])('%j is refused as an email', async (email) => {
    expect((await register(newPerson({ email }))).body).toMatchObject({
      code: 'INVALID_FIELD',
      field: 'email',
    });
  });

  test.each([
    ['李', '明'],
    ["D'Arcy", 'O’Neil'],
    ['محمد', 'علی‌زاده'],
    ['X', 'Ø'],
    ['😀'.repeat(100), '$where'],
  ])('%s %s is a name', async (first_name, last_name) => {
    const visitor = await signUp(api, newPerson({ first_name, last_name }));
    expect((await visitor.current()).body.payload.name).toBe(`${first_name} ${last_name}`);
  });

  test('input past a limit is refused, and the limit is named', async () => {
    const tooLong = { first_name: 101, email: 255, password: 257 };
    for (const [field, length] of Object.entries(tooLong)) {
      const { body } = await register(newPerson({ [field]: 'a'.repeat(length) }));
      expect(body.error).toBe(`${field} must be at most ${length - 1} characters`);
    }
    const { status, body } = await register(newPerson({ padding: 'a'.repeat(1_000_000) }));
    expect([status, body.error]).toEqual([413, 'The request body is larger than 16 KiB']);
  });

  test.each([
    (token) => `coderCookie=${token}; Max-Age; Path=/`,
    (token) =>
      `coderCookie=${token}; Max-Age=3600; Path=/; Expires=Thu, 01 Jan 2099 00:00:00 GMT; HttpOnly`,
    (token) => `coderCookie="${token}"`,
    (token) => `session=theirs;coderCookie=stale; coderCookie=${token}`,
  ])('an untidy Cookie header works (%#)', async (header) => {
    const { cookies } = await signUp(api);
    expect(await api.visitor({ cookie: header(cookies.coderCookie) }).isSignedIn()).toBe(true);
  });
});
