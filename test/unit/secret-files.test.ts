import { generateKeyPairSync } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { readHostConfig } from '../../src/library/host-config';
import { scratchFolder } from '../support/stores';
import { parseConfig } from '../support/wiring';

const SECRET = 'a secret of ñ #, longer than thirty-two bytes';

function fileOf(content) {
  const file = path.join(scratchFolder(), 'secret');
  fs.writeFileSync(file, content);
  return file;
}

test.each([
  ['no newline', SECRET],
  ['a newline', `${SECRET}\n`],
  ['a mark and CRLF', `\ufeff${SECRET}\r\n`],
  ['UTF-16', Buffer.from(`\ufeff${SECRET}\r\n`, 'utf16le')],
])('a file with %s holds the same secret', (_name, content) => {
  expect(parseConfig({ JWT_SECRET_FILE: fileOf(content) })).toMatchObject({
    jwtSecret: SECRET,
    previousSecrets: [],
  });
});

test('every secret reads the same from a file', () => {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const open = { PROVIDERS: 'google', PROVIDER_GOOGLE_CLIENT_ID: 'id' };
  const secrets = Object.entries({
    MONGODB_URI: 'mongodb://ana:s3cret@db',
    SMTP_URL: 'smtps://ana:s3cret@mail.example.com',
    JWT_SECRET: SECRET,
    JWT_PREVIOUS_SECRETS: 'one,two',
    JWT_PRIVATE_KEY: privateKey.export({ type: 'pkcs8', format: 'pem' }),
    ENCRYPTION_KEY: `another ${SECRET}`,
    ENCRYPTION_PREVIOUS_KEYS: 'three,four',
    PROVIDER_GOOGLE_CLIENT_SECRET: 'five',
  });
  const read = (entries) =>
    JSON.stringify(
      readHostConfig({ envFile: false, settings: { ...open, ...Object.fromEntries(entries) } }),
    );
  expect(read(secrets.map(([name, value]) => [`${name}_FILE`, fileOf(`${value}\n`)]))).toBe(
    read(secrets),
  );
});

test.each([
  ['one\r\ntwo\r\n', ['one', 'two']],
  ['\n', []],
])('a list may be the lines %j', (content, list) => {
  expect(parseConfig({ JWT_PREVIOUS_SECRETS_FILE: fileOf(content) }).previousSecrets).toEqual(list);
});

test.each([
  ['does not exist', () => SECRET],
  ['is a folder', scratchFolder],
  ['is empty', () => fileOf('\n')],
  ['is larger than 64 KiB', () => fileOf('a'.repeat(70_000))],
  ['is not UTF-8 or UTF-16 text', () => fileOf(Buffer.from([0x81, 0xfe, 0x07]))],
])('a file that %s stops the start', (fault, make) => {
  expect(() => parseConfig({ MONGO_URL_FILE: make() })).toThrow(
    new RegExp(`^MONGO_URL_FILE names a file that ${fault}$`),
  );
});

test.each(['JWT_SECRET', 'GALLETA_ENCRYPTION_KEY'])('%s in both forms is an error', (name) => {
  expect(() => parseConfig({ [name]: SECRET, [`${name}_FILE`]: fileOf(SECRET) })).toThrow(
    `${name}_FILE and ${name} are both set`,
  );
});

test('in a host, only a prefixed file is ours, and the option wins over it', () => {
  const secretWith = (lines, settings?) =>
    readHostConfig({ envFile: fileOf(lines), settings }).jwtSecret;
  const ours = `JWT_SECRET=theirs\nGALLETA_JWT_SECRET_FILE=${fileOf('ours')}`;
  expect(secretWith(`JWT_SECRET=theirs\nJWT_SECRET_FILE=${fileOf('other')}`)).toBe('theirs');
  expect(secretWith(ours)).toBe('ours');
  expect(secretWith(ours, { JWT_SECRET: 'given' })).toBe('given');
  expect(secretWith(ours, { JWT_SECRET_FILE: fileOf('given') })).toBe('given');
});

test('signs that break SMTP_URL get advice', () => {
  expect(() => parseConfig({ SMTP_URL: 'smtp://ana:s3#cret@mail.example.com' })).toThrow(
    '%23 for #',
  );
  expect(parseConfig({ SMTP_URL: 'smtp://ana:123/x@mail.example.com' }).warnings.join()).toContain(
    '%2F for /',
  );
  expect(
    parseConfig({ SMTP_URL: 'smtp://mail.example.com?auth.user=a@example.com' }).warnings,
  ).toEqual([]);
});
