import fs from 'node:fs';
import path from 'node:path';
import { apiEs } from '../../src/views/texts/api-es';
import { ROOT } from '../support/programs';

test('every route has its summary in Spanish', () => {
  const folder = path.join(ROOT, 'src', 'routes');
  const files = [...fs.readdirSync(folder), '../unsafe/routes.ts'];
  const summaries = files.flatMap((file) =>
    [...fs.readFileSync(path.join(folder, file), 'utf8').matchAll(/summary:\s*(['"])(.*?)\1/g)].map(
      ([, , text]) => text,
    ),
  );
  expect(summaries.length).toBeGreaterThan(60);
  expect(summaries.filter((summary) => !apiEs[summary])).toEqual([]);
});
