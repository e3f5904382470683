import jwt from 'jsonwebtoken';
import mongoose from 'mongoose';
import { generateKeyPairSync } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { galleta, runToEnd } from '../../support/processes';
import { ROOT } from '../../support/programs';
import { scratchFolder } from '../../support/stores';

const SECRET = 'd1f0c2a97b3e4c5f8a6b7c8d9e0f1a2b3c4d5e6f';
const HASH = `$2b$10$${'a'.repeat(53)}`;
const dto = { _id: '665f1c2e9b1d4a0012ab34cd', name: 'José Ñandú', role: 'user' };
const sign = (claims, secret = SECRET, options: object = { expiresIn: '1h' }) =>
  jwt.sign(claims, secret, options);
const GOOD = sign(dto);
const User = new mongoose.Mongoose().model(
  'User',
  new mongoose.Schema({ email: String, password: String }),
);

/** The rules that each input breaks, or why it cannot be read. One process serves them all. */
async function outcomesOf(cases) {
  const from = (file) =>
    JSON.stringify(pathToFileURL(path.join(ROOT, 'dist/features/lab/inspect', file)));
  const input = `
    import { createHmac } from 'node:crypto';
    import { findTokens } from ${from('pasted.mjs')};
    import { review } from ${from('rules.mjs')};
    const hmac = (bits, key, data) => createHmac('sha' + bits, key).update(data).digest();
    const judge = async (text, key) => {
      const lists = await Promise.all(findTokens(text).map((token) => review(token, hmac, key)));
      return lists.flat().map(({ rule }) => rule).join(' ');
    };
    const all = ${JSON.stringify(cases)}.map(async ([name, text, , key]) =>
      [name, await judge(text, key).catch((error) => error.reason ?? String(error))]);
    console.log(JSON.stringify(await Promise.all(all)));`;
  const { output } = await runToEnd([process.execPath, '--input-type=module'], {}, { input });
  return Object.fromEntries(JSON.parse(output));
}

async function check(cases) {
  expect(await outcomesOf(cases)).toEqual(
    Object.fromEntries(cases.map(([name, , expected]) => [name, expected])),
  );
}

test('a token is found however it was copied, and its signature still verifies', () => {
  const flags = 'Path=/; HttpOnly; Secure; SameSite=Lax';
  const copies = {
    bare: GOOD,
    quoted: `\ufeff “${GOOD}”\u200b\r\n`,
    header: `Authorization: Bearer ${GOOD}`,
    'in a sentence': `My token is ${GOOD}. Help!`,
    'request cookies': `Cookie: theme=dark; coderCookie=${GOOD}; connect.sid=s%3Aabc.def`,
    'curl -v': `< HTTP/1.1 200 OK\r\n< Set-Cookie: t=${GOOD}; ${flags}\r\n< Date: today\r\n`,
    'signed cookie': `t=s%3A${GOOD}.c2lnbmF0dXJl%2Bmore; ${flags}`,
    'JSON cookie': `t=${encodeURIComponent(`j:${JSON.stringify({ token: GOOD })}`)}`,
    reply: JSON.stringify({ status: 'success', payload: GOOD }, null, 2),
    wrapped: `Bearer ${GOOD.replace(/.{60}/g, '$&\r\n  ')}`,
    'two lines': `${GOOD}\n${sign({ sub: 'other' })}`,
    jar: `# Netscape HTTP Cookie File\n#HttpOnly_a.test\tFALSE\t/\tTRUE\t0\tt\t${GOOD}\n`,
  };
  return check(Object.entries(copies).map(([name, text]) => [name, text, '', SECRET]));
});

test('each mistake gets its finding, and a look-alike gets none', () =>
  check([
    ['hash', sign({ user: { clave: HASH } }), 'hash'],
    ['plain password', sign({ contraseña: '123' }), 'secret'],
    ['api key', sign({ stripe: [{ apiKey: 'x' }] }), 'secret'],
    ['database URL', sign({ db: 'mongodb+srv://ana:pw@cluster.test/db' }), 'secret'],
    ['spread document', sign({ ...new User({ password: HASH }) }), 'hash document'],
    ['lean document', sign({ ...dto, __v: 0 }), 'document'],
    [
      'look-alikes',
      sign({
        hasPassword: true,
        passwordChangedAt: 1,
        at_hash: 'x',
        passport: 'x',
        amr: ['pwd'],
        password: '',
        tokenVersion: 2,
      }),
      '',
    ],
    ['no expiry', sign(dto, SECRET, {}), 'noExpiry'],
    ['Date.now()', sign({ exp: Date.now() + 3_600_000 }, SECRET, {}), 'milliseconds'],
    ['expiresIn in ms', sign(dto, SECRET, { expiresIn: 86_400_000 }), 'longLife'],
    ['text time', sign(JSON.stringify({ exp: '2030-01-01' }), SECRET, {}), 'badTime'],
    ['expired', sign(dto, SECRET, { expiresIn: -5 }), 'expired'],
    ['large', sign({ pets: Array(200).fill(dto._id) }), 'tooLarge'],
    ['none', sign(dto, '', { algorithm: 'none', expiresIn: 60 }), 'unsigned'],
    ['tutorial', sign(dto, 'coderSecret'), 'knownSecret'],
    ['tutorial, HS512', sign(dto, 'shhhhh', { algorithm: 'HS512', expiresIn: 60 }), 'knownSecret'],
    ['short', sign(dto, 'mañana!'), 'shortSecret', 'mañana!'],
    ['wrong key', GOOD, 'badSignature', `${SECRET} `],
    ['no flags', `set-cookie: secure=${GOOD}`, 'noHttpOnly noSecure noSameSite'],
    [
      'some flags',
      `t=${GOOD}; Expires=Thu, 01 Jan 2099 00:00:00 GMT; httponly`,
      'noSecure noSameSite',
    ],
    ['open jar', `localhost\tFALSE\t/\tFALSE\t0\tt\t${GOOD}`, 'noHttpOnly noSecure'],
    ['nothing', 'every.day.words', 'noToken'],
    ['cut short', GOOD.slice(0, 60), 'broken'],
    [
      'JWE',
      `${Buffer.from('{"alg":"dir","enc":"A256GCM"}').toString('base64url')}..a.b.c`,
      'encrypted',
    ],
    ['too long', 'e'.repeat(100_001), 'tooLong'],
  ]));

test('public keys verify, as PEM, JWK or a key set, and never as a shared secret', () => {
  const rsa = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const [ec, other] = [0, 1].map(() => generateKeyPairSync('ec', { namedCurve: 'P-256' }));
  const by = ({ privateKey }, algorithm) =>
    sign(dto, privateKey, { algorithm, expiresIn: 60, keyid: 'b' });
  const pem = ({ publicKey }) => publicKey.export({ type: 'spki', format: 'pem' });
  const jwk = ({ publicKey }, kid) => ({ ...publicKey.export({ format: 'jwk' }), kid });
  return check([
    ['RS256', by(rsa, 'RS256'), '', pem(rsa)],
    ['PS384', by(rsa, 'PS384'), '', pem(rsa).replaceAll('\n', '\\n')],
    ['private key', by(ec, 'ES256'), '', ec.privateKey.export({ type: 'pkcs8', format: 'pem' })],
    ['key set', by(ec, 'ES256'), '', JSON.stringify({ keys: [jwk(other, 'a'), jwk(ec, 'b')] })],
    ['another key', by(ec, 'ES256'), 'badSignature', pem(other)],
    ['another kind', by(ec, 'ES256'), 'badKey', pem(rsa)],
    ['confusion', GOOD, 'wrongKey', pem(rsa)],
  ]);
});

test('the command exits 0, 1 or 2, reads standard input, and leaves nothing behind', async () => {
  const cwd = scratchFolder();
  const run = (args, input = '') => galleta(['inspect', ...args], {}, { cwd, input });
  const good = await run(['Bearer', sign({ ...dto, '\u001b[2J': 1 })]);
  expect([good.code, good.stdout]).toEqual([
    0,
    expect.stringMatching(/exp: \d+ \(in (60 minutes|1 hour), /),
  ]);
  expect(good.stdout).not.toContain('\u001b');
  const bad = await run(
    ['--lang', 'es'],
    Buffer.from(`\ufeff${sign({ password: HASH })}\r\n`, 'utf16le'),
  );
  expect([bad.code, bad.stdout]).toEqual([
    1,
    expect.stringMatching(/GRAVE \[hash\].*password\n.*\n.*DTO/),
  ]);
  expect(await run([], 'nothing')).toMatchObject({ code: 2, stdout: '' });
  expect(fs.readdirSync(cwd)).toEqual([]);
  fs.writeFileSync(path.join(cwd, 'key'), `${SECRET}\r\n`);
  expect((await run([GOOD, '--key-file', 'key'])).stdout).toContain('The signature is good');
});
