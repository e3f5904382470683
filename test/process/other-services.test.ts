import jwt from 'jsonwebtoken';
import { createPublicKey, createSecretKey, generateKeyPairSync } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { closingAfterEach, startApi } from '../support/api';
import { blockUnder } from '../support/docs';
import { galleta, runToEnd } from '../support/processes';
import { pipInstall, ROOT } from '../support/programs';
import { describeWith, newEmbeddedStore, scratchFolder } from '../support/stores';
import { claimsOf } from '../support/visitor';
import { parseConfig } from '../support/wiring';

const start = closingAfterEach(startApi);
const generate = async (...flags) => (await galleta(['keys', 'generate', ...flags], {})).stdout;

describeWith('PYTHON')('the checks in docs/scripts-and-services.md', () => {
  test.each([[[]], [['--rsa']]])(
    'verify a token by the JWKS, with jose and with PyJWT %j',
    async (flags) => {
      const api = await start({ ...newEmbeddedStore(), JWT_PRIVATE_KEY: await generate(...flags) });
      const ana = await api.signedIn();
      const printed = (language) =>
        blockUnder('docs/scripts-and-services.md', 'Other services', language).replace(
          'https://auth.example.com',
          api.url,
        );
      const settings = { PYTHONPATH: pipInstall('pyjwt', 'pyjwt[crypto]>=2.8,<3'), no_proxy: '*' };
      const token = JSON.stringify(ana.cookies.coderCookie);
      const results = [
        await runToEnd(
          [process.execPath, '--input-type=module'],
          {},
          { cwd: ROOT, input: `const token = ${token};\n${printed('js')}` },
        ),
        await runToEnd([process.env.TEST_PYTHON], settings, {
          input: `token = ${token}\n${printed('python')}`,
        }),
      ];
      expect(results.map(({ output }) => output)).toEqual([`${ana.id}\n`, `${ana.id}\n`]);
      expect(JSON.stringify((await ana.get('/.well-known/jwks.json')).body)).not.toContain('"d"');
    },
  );
});

test('turning a key on and rotating it signs nobody out, and a dropped key verifies nothing', async () => {
  const store = newEmbeddedStore();
  const [first, second] = ['first', 'second'].map((name) => path.join(store.DATA_DIR, name));
  for (const file of [first, second]) await generate('--out', file);
  expect((await galleta(['keys', 'generate', '--out', first], {})).code).toBe(1);
  const people = [];
  for (const settings of [
    {},
    { JWT_PRIVATE_KEY: first },
    { JWT_PRIVATE_KEY: second, JWT_PUBLIC_KEYS: `${first}.pub` },
  ]) {
    const api = await start({ ...store, ...settings });
    people.push(await api.signedIn());
    for (const person of people) expect(await person.copy(api).isSignedIn()).toBe(true);
  }
  expect(
    await people[1].copy(await start({ ...store, JWT_PRIVATE_KEY: second })).isSignedIn(),
  ).toBe(false);
});

test('a token’s header chooses neither the key nor its kind', async () => {
  const pem = await generate();
  const api = await start({ ...newEmbeddedStore(), JWT_PRIVATE_KEY: pem });
  const token = (await api.signedIn()).cookies.coderCookie;
  const [claims, keyid] = [claimsOf(token), jwt.decode(token, { complete: true }).header.kid];
  const own = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const forgeries = [
    jwt.sign(
      claims,
      createSecretKey(createPublicKey(pem).export({ type: 'spki', format: 'pem' }), 'utf8'),
      { algorithm: 'HS256', keyid },
    ),
    jwt.sign(claims, null, { algorithm: 'none', keyid }),
    jwt.sign(claims, own.privateKey, {
      algorithm: 'ES256',
      keyid,
      header: { jwk: own.publicKey.export({ format: 'jwk' }) },
    }),
  ];
  for (const forged of forgeries)
    expect(await api.visitor({ authorization: `Bearer ${forged}` }).isSignedIn()).toBe(false);
});

test('a key is read however its line breaks arrived, and a weak one is refused', async () => {
  const pem = await generate();
  const file = path.join(scratchFolder(), 'key');
  fs.writeFileSync(file, Buffer.from(`\ufeff${pem.replaceAll('\n', '\r\n')}`, 'utf16le'));
  const forms = [pem, `"${pem.replaceAll('\n', '\\n')}"`, pem.replaceAll('\n', ' '), file];
  expect(
    new Set(
      forms.map((JWT_PRIVATE_KEY) => parseConfig({ JWT_PRIVATE_KEY }).signingKeys.signing.kid),
    ).size,
  ).toBe(1);
  const weak = generateKeyPairSync('rsa', { modulusLength: 1024 }).privateKey.export({
    type: 'pkcs8',
    format: 'pem',
  });
  expect(() => parseConfig({ JWT_PRIVATE_KEY: weak })).toThrow(/^JWT_PRIVATE_KEY must be/);
});
