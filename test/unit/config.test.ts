import fs from 'node:fs';
import path from 'node:path';
import { readEnvFile } from '../../src/config/env-file';
import { SETTING_NAMES } from '../../src/features';
import { networkUrlOf } from '../../src/lib/network-url';
import { PRODUCTION } from '../support/api';
import { scratchFolder } from '../support/stores';
import { parseConfig } from '../support/wiring';

function read(content) {
  const file = path.join(scratchFolder(), '.env');
  fs.writeFileSync(file, content);
  return readEnvFile(file, SETTING_NAMES);
}

describe('a .env file', () => {
  const text = 'PORT=9000\r\nexport MAIL_FROM = "Ñandú <a@example.com>" # who writes\r\n';
  const utf16 = () => Buffer.from(`\ufeff${text}`, 'utf16le');

  test.each([
    ['with a byte-order mark', `\ufeff${text}`],
    ['in UTF-16', utf16()],
    ['in big-endian UTF-16', utf16().swap16()],
    ['in UTF-16 without a mark', utf16().subarray(2)],
    [
      'with a line that PowerShell appended',
      Buffer.concat([Buffer.from(text.slice(11)), Buffer.from('PORT=9000\r\n', 'utf16le')]),
    ],
  ])('works %s', (_name, content) => {
    expect(read(content)).toEqual({ PORT: '9000', MAIL_FROM: 'Ñandú <a@example.com>' });
  });

  test.each([
    ['\nPORT 9000', 'line 2: write it as PORT=value'],
    ['$env:PORT=9000', 'write it as PORT=value'],
    ['mongo_url=mongodb://x', 'write it as MONGO_URL=value'],
    ['JWT_SECRET=abc#def', 'a # cuts JWT_SECRET short'],
    ['JWT_SECRET=“abc”', 'curly quotes'],
    [Buffer.from('JWT_SECRET=ñandú', 'latin1'), 'JWT_SECRET is not UTF-8'],
  ])('is refused where it would be misread (%#)', (content, message) => {
    expect(() => read(content)).toThrow(message);
  });
});

test.each([
  [{ PORT: '80a' }, 'PORT'],
  [{ MONGODB_URI: 'localhost:27017' }, 'MONGODB_URI'],
  [{ ACCESS_TOKEN_TTL: '3600' }, 'ACCESS_TOKEN_TTL'],
  [{ UNSAFE_DEMO: 'maybe' }, 'UNSAFE_DEMO'],
  [{ TRUST_PROXY: 'nginx' }, 'TRUST_PROXY'],
  [{ CORS_ORIGINS: '*' }, 'CORS_ORIGINS'],
  [{ CORS_ORIGINS: 'localhost:5173' }, 'CORS_ORIGINS'],
  [{ COOKIE_SAMESITE: 'none' }, 'COOKIE_SAMESITE'],
  [{ ...PRODUCTION, JWT_SECRET: 'short' }, 'JWT_SECRET'],
  [{ ...PRODUCTION, JWT_PREVIOUS_SECRETS: 'short' }, 'JWT_PREVIOUS_SECRETS'],
  [{ ...PRODUCTION, PUBLIC_URL: '' }, 'PUBLIC_URL'],
  [{ ...PRODUCTION, COOKIE_DOMAIN: 'other.com' }, 'COOKIE_DOMAIN'],
  [
    { ...PRODUCTION, PUBLIC_URL: 'https://me.github.io', COOKIE_DOMAIN: 'github.io' },
    'COOKIE_DOMAIN',
  ],
  [{ ...PRODUCTION, CORS_ORIGINS: 'https://shop.example.org' }, 'CORS_ORIGINS'],
  [{ ...PRODUCTION, REQUIRE_VERIFIED_EMAIL: 'on' }, 'REQUIRE_VERIFIED_EMAIL'],
])('%j stops the start with a line about %s', (settings, name) => {
  expect(() => parseConfig(settings)).toThrow(new RegExp(`^${name} [^\\n]+$`));
});

test('values are read as people write them', () => {
  const config = parseConfig({
    MONGO_URI: ' mongodb://db ',
    UNSAFE_DEMO: 'False',
    ACCESS_TOKEN_TTL: '15 Minutes',
    PORT: '',
    JWT_PREVIOUS_SECRETS: '["a,b"]',
    PUBLIC_URL: 'https://Auth.example.com/id/',
    COOKIE_DOMAIN: '.example.com',
  });
  expect(config).toMatchObject({
    store: { mongoUrl: 'mongodb://db' },
    unsafeDemo: false,
    sessionKinds: { web: { accessLifetime: 900_000 } },
    port: 8080,
    previousSecrets: ['a,b'],
    web: { publicUrl: 'https://auth.example.com/id', cookies: { domain: 'example.com' } },
  });
});

test('quotes and comments that docker run --env-file leaves in change nothing', () => {
  const clean = {
    ...PRODUCTION,
    MAIL_FROM: 'Team #1 <no-reply@example.com>',
    TRUST_PROXY: '1',
    HOST: '::1',
    DATA_DIR: '/srv/a #1',
  };
  const comparable = (settings) =>
    JSON.stringify({ ...parseConfig(settings), previousSecrets: [] });
  for (const write of [(value) => `"${value}"`, (value) => `'${value}'  # why\r`]) {
    const written = Object.entries(clean).map(([name, value]) => [name, write(value)]);
    expect(comparable(Object.fromEntries(written))).toBe(comparable(clean));
  }
  expect(parseConfig({ ...PRODUCTION, NODE_ENV: 'production # live' }).unsafeDemo).toBe(false);
});

test('a setting with GALLETA_ in front wins', () => {
  const config = parseConfig({
    PORT: 1,
    GALLETA_PORT: 2,
    MONGO_URL: 'mongodb://host',
    GALLETA_MONGO_URI: 'mongodb://ours',
  });
  expect([config.port, config.store.mongoUrl]).toEqual([2, 'mongodb://ours']);
});

test('the server listens on loopback, except in production', () => {
  expect([parseConfig({}).host, parseConfig(PRODUCTION).host]).toEqual(['127.0.0.1', undefined]);
});

test('a server that listens for a class names its address on their network', () => {
  const card = (address, internal = false) => [{ family: 'IPv4', address, internal }];
  const cards = {
    lo: card('127.0.0.1', true),
    docker0: card('172.17.0.1'),
    wlan0: card('192.168.1.20'),
  };
  expect(['0.0.0.0', 'fd00::1', '127.0.0.1'].map((host) => networkUrlOf(host, 80, cards))).toEqual([
    'http://192.168.1.20:80',
    'http://[fd00::1]:80',
    undefined,
  ]);
});
