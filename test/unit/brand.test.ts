import fc from 'fast-check';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseConfig } from '../../src/config/config';
import { inkOn, readableOn } from '../../src/lib/colors';
import { readHostConfig } from '../../src/library/host-config';

function brandIn(line) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'galleta-brand-'));
  const envFile = path.join(folder, '.env');
  fs.writeFileSync(envFile, `${line}\r\n`);
  try {
    return readHostConfig({ envFile }).web.brand;
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

test.each(['#00aa77', '"#0A7"', '0a7', '#0a7 # green', 'rgb(0, 170, 119)'])(
  'the colour may be written %s',
  (value) => expect(brandIn(`GALLETA_APP_COLOR=${value}`).color).toEqual([0, 170, 119]),
);

test('a host’s own APP_NAME is not taken', () => {
  expect(brandIn('APP_NAME=Theirs').name).toBeUndefined();
});

test.each([
  ['APP_NAME', 'Shop\r\nBcc: a@example.com'],
  ['APP_NAME', 'x'.repeat(101)],
  ['APP_COLOR', '#0a7;}body{display:none'],
  ['APP_COLOR', 'rgb(0,0,256)'],
  ['APP_LOGO', 'logo.png'],
  ['APP_LOGO', 'https://user:secret@example.com/logo.png'],
  ['APP_STYLESHEET', 'https://example.com;script-src/a.css'],
  ['APP_HOME_URL', 'javascript:alert(1)'],
  ['APP_HOME_URL', '//example.com'],
])('%s may not be %j', (name, value) => {
  expect(() => parseConfig({ [name]: value })).toThrow(`${name} must be`);
});

test('every colour gives text a contrast of 4.5', () => {
  const linear = (byte) => (byte < 11 ? byte / 3294.6 : ((byte + 14.025) / 269.025) ** 2.4);
  const light = ([r, g, b]: number[]) =>
    0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) + 0.05;
  const contrast = (a, b) => Math.max(light(a) / light(b), light(b) / light(a));
  const color = fc.array(fc.nat(255), { minLength: 3, maxLength: 3 });
  fc.assert(
    fc.property(color, color, (surface, chosen) => {
      expect(contrast(inkOn(chosen), chosen)).toBeGreaterThanOrEqual(4.5);
      expect(contrast(readableOn(surface, chosen), surface)).toBeGreaterThanOrEqual(4.5);
    }),
    { seed: 1, numRuns: 300 },
  );
});
