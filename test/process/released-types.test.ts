import fs from 'node:fs';
import path from 'node:path';
import { typeErrorsIn } from '../support/packed';
import { ROOT } from '../support/programs';

// Inside the package, `galleta` resolves through its own `exports` to the built declarations.
const FOLDER = path.join(ROOT, 'test', 'fixtures', 'programs');
const FLAGS = ['--ignoreConfig', '--skipLibCheck', '--types', 'node'];

test('the programs that were written for each release compile', async () => {
  const programs = fs.readdirSync(FOLDER);
  expect(programs).toEqual(
    expect.arrayContaining(['0.1-server.mts', '0.2-server.mts', '0.3-server.mts']),
  );
  expect(await typeErrorsIn(FOLDER, ...FLAGS, ...programs)).toBe('');
});
