import { execFileSync } from 'node:child_process';
import { newTotpSecret, stepOf } from '../../../src/features/totp/codes';
import { describeWith } from '../../support/stores';

// RFC 6238, appendix B: the SHA-1 rows, of whose eight digits an app shows the last six.
const RFC_SECRET = 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ';

test.each([
  [59, '94287082'],
  [1111111109, '07081804'],
  [1111111111, '14050471'],
  [1234567890, '89005924'],
  [2000000000, '69279037'],
  [20000000000, '65353130'],
])('at %i the code is %s', async (seconds, code) => {
  expect(await stepOf(code.slice(2), RFC_SECRET, seconds * 1000, 0)).toBe(Math.floor(seconds / 30));
});

describeWith('OATHTOOL')('oathtool', () => {
  test('agrees on the code for a new secret', async () => {
    const secret = await newTotpSecret();
    const code = execFileSync('oathtool', ['--totp', '--base32', '--now', '@3000000', secret]);
    expect(await stepOf(String(code).trim(), secret, 3_000_000_000, 0)).toBe(100_000);
  });
});
