import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { couldBeHash } from '../../src/cli/import/read-password';
import { kindOfHash, PasswordHasher } from '../../src/services/sign-in/password-hasher';
import { FOREIGN_HASHES } from '../support/imports';
import { PASSWORD } from '../support/visitor';

const hasher = new PasswordHasher({ cost: 4, queue: 10, isExact: false });

test.each(Object.entries(FOREIGN_HASHES))(
  '%s opens for its password alone',
  async (_name, hash) => {
    const opens = async (password) => (await hasher.verify(password, hash, '')) !== null;
    expect([await opens(PASSWORD), await opens(`${PASSWORD}s`), await opens(hash)]).toEqual([
      true,
      false,
      false,
    ]);
    expect(
      await hasher.verify(PASSWORD, `${hash.slice(0, -9)}aaaa${hash.slice(-5)}`, ''),
    ).toBeNull();
    expect(couldBeHash(hash.slice(0, -9))).toBe(true);
  },
);

test.each([
  ['Django PBKDF2', '$2000$', '$2000000000$'],
  ['Django Argon2', 'm=1024', 'm=4194304'],
  ['Django Argon2', 't=2', 't=999999'],
  ['Django scrypt', '$1024$', '$16777216$'],
  ['Django bcrypt', '$04$', '$31$'],
])('%s with %s raised to %s is never computed', async (name, usual, huge) => {
  const hash = FOREIGN_HASHES[name].replace(usual, () => huge);
  expect([kindOfHash(hash), await hasher.verify(PASSWORD, hash, '')]).toEqual(['too costly', null]);
});

test('any common digest, in any common encoding, could be a hash', () => {
  const digests = fc.constantFrom('md5', 'sha1', 'sha256', 'sha512');
  const encodings = fc.constantFrom('hex', 'base64', 'base64url', 'latin1');
  const property = fc.property(fc.string(), digests, encodings, (text, digest, encoding) =>
    couldBeHash(
      createHash(digest)
        .update(text)
        .digest(encoding === 'latin1' ? undefined : encoding)
        .toString(),
    ),
  );
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.each([
  '$P$Babcdefgh',
  '{SSHA}abcd',
  '5D2E19393CC5EF67',
  'abJnggxhB/yWI',
  'sha1$ab$cd',
  `salt ${'f'.repeat(32)}`,
])('%s could be a hash', (text) => expect(couldBeHash(text)).toBe(true));

test.each([
  PASSWORD,
  'Tr0ub4dor&3',
  'correcthorsebatterystaple',
  'contraseña-única-2030',
  '12345678',
])('%s is plain text', (text) => expect(couldBeHash(text)).toBe(false));
