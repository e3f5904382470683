import fs from 'node:fs';
import path from 'node:path';
import { readHostConfig } from '../../src/library/host-config';
import { scratchFolder } from '../support/stores';

function warningsWith(lines, settings = {}) {
  const envFile = path.join(scratchFolder(), '.env');
  fs.writeFileSync(envFile, lines);
  return readHostConfig({ envFile, settings }).warnings;
}

test.each([
  'SECOND_FACTOR_ROLES',
  'REGISTRATION',
  'COOKIE_PREFIX',
  'PASSWORD_MUST_DIFFER',
  'PIN_SESSIONS',
  'TOTP_DRIFT',
  'ENCRYPTION_KEY_FILE',
  'JWT_SECRET_FILE',
])('%s without the prefix gets one warning, which does not quote it', (name) => {
  const warnings = warningsWith(`${name}=hush`);
  expect(warnings).toEqual([expect.stringContaining(`write GALLETA_${name}`)]);
  expect(warnings[0]).not.toContain('hush');
});

test.each([
  ['REGISTRATION=off\nGALLETA_REGISTRATION=off', {}],
  ['REGISTRATION=off', { REGISTRATION: 'on' }],
  ['ENCRYPTION_KEY=theirs', { ENCRYPTION_KEY: '' }],
  ['REGISTRATION=', {}],
  ['METRICS_PORT=9000\nLOGIN_ROLES=admin', {}],
  ['JWT_SECRET_FILE=theirs\nJWT_SECRET=ours', {}],
])('there is none for %j with the settings %j', (lines, settings) => {
  expect(warningsWith(lines, settings)).toEqual([]);
});
