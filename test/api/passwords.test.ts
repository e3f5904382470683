import bcrypt from 'bcrypt';
import otherBcrypt from 'bcryptjs';
import { useApi } from '../support/api';
import { onBothStores } from '../support/stores';
import { PASSWORD } from '../support/visitor';

onBothStores((newStore) => {
  const api = useApi(newStore, { BCRYPT_COST: 5, RATE_LIMIT: 'off' });
  const opens = async ({ email }, password) =>
    (await api.visitor().login({ email, password })).status === 200;
  const hashOf = async ({ id }) => (await api.services.accounts.get(id)).passwordHash;
  async function accountWithHash(passwordHash) {
    const person = await api.account();
    await api.services.store.users.update(person.id, { passwordHash });
    return person;
  }

  test.each([
    ['spaces at the ends', '  two spaces  ', 'two spaces'],
    ['case', 'Oatmeal Raisins', 'oatmeal raisins'],
    ['the 72nd byte', `${'a'.repeat(71)}b`, `${'a'.repeat(71)}c`],
    ['a 73rd byte', 'a'.repeat(72), 'a'.repeat(73)],
    ['a zero after 71 bytes', 'a'.repeat(71), `${'a'.repeat(71)}\0b`],
    ['the 256th character', `${'🍪'.repeat(255)}a`, `${'🍪'.repeat(255)}b`],
    ['what follows a zero byte', 'oatmeal!\0a', 'oatmeal!\0b'],
    ['a repetition after a zero byte', 'oatmeal!', 'oatmeal!\0oatmeal!'],
  ])('%s counts', async (_name, password, nearly) => {
    const person = await api.account({ password });
    expect([await opens(person, password), await opens(person, nearly)]).toEqual([true, false]);
  });

  test('composed and decomposed accents are the same password', async () => {
    const [composed, decomposed] = ['contraseña única', 'contraseña única'.normalize('NFD')];
    expect(await opens(await api.account({ password: composed }), decomposed)).toBe(true);
    expect(await opens(await api.account({ password: decomposed }), composed)).toBe(true);
    expect(await opens(await accountWithHash(otherBcrypt.hashSync(decomposed, 5)), composed)).toBe(
      true,
    );
  });

  test('an ordinary password is stored as plain bcrypt that another program verifies', async () => {
    const hash = await hashOf(await api.account({ password: 'contraseña única' }));
    expect(hash).toMatch(/^\$2b\$05\$/);
    expect(otherBcrypt.compareSync('contraseña única', hash)).toBe(true);
  });

  test.each(['$2a$', '$2b$', '$2y$'])(
    'a %s hash from another program verifies, even of a short password',
    async (prefix) => {
      const person = await accountWithHash(
        otherBcrypt.hashSync('123', `${prefix}05$abcdefghijklmnopqrstuu`),
      );
      expect([await opens(person, '123'), await opens(person, '124')]).toEqual([true, false]);
    },
  );

  test.each([PASSWORD, 'long '.repeat(30)])(
    'a weak hash is renewed at login, and stays readable to its author (%#)',
    async (password) => {
      const person = await accountWithHash(otherBcrypt.hashSync(password, 4));
      const visitor = api.visitor();
      await visitor.login({ ...person, password });
      expect(bcrypt.getRounds(await hashOf(person))).toBe(5);
      expect(otherBcrypt.compareSync(password, await hashOf(person))).toBe(true);
      expect(await visitor.isSignedIn()).toBe(true);
    },
  );

  test('a stronger hash is left as it is', async () => {
    const hash = otherBcrypt.hashSync(PASSWORD, 6);
    const person = await accountWithHash(hash);
    expect([await opens(person, PASSWORD), await hashOf(person)]).toEqual([true, hash]);
  });

  test.each([null, '', PASSWORD])('a stored %j is no hash, and opens nothing', async (stored) => {
    expect(await opens(await accountWithHash(stored), PASSWORD)).toBe(false);
  });

  test('every kind of failed login costs the same bcrypt work', async () => {
    const known = await api.account();
    const inactive = await api.account({ isActive: false });
    const compare = jest.spyOn(bcrypt, 'compare');
    const attempts = [
      { email: known.email, password: 'wrong' },
      { email: 'nobody@example.com', password: 'wrong' },
      inactive,
      { email: known.email },
      {},
    ];
    for (const attempt of attempts) {
      compare.mockClear();
      expect((await api.visitor().post('/api/auth/login', attempt)).body.message).toBe(
        'Invalid Credentials',
      );
      expect(compare.mock.calls.map(([, hash]) => hash)).toEqual([
        expect.stringMatching(/^\$2b\$05\$.{53}$/),
      ]);
    }
    compare.mockRestore();
  });
});
