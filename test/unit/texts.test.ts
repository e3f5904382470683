import fs from 'node:fs';
import path from 'node:path';

import { apiEs } from '../../src/views/texts/api-es';
import { ROOT } from '../support/programs';

test('every route has its summary in Spanish', async () => {
  const folder = path.join(ROOT, 'src');
  const files = fs
    .readdirSync(folder, { recursive: true })
    .map(String)
    .filter((name) => /routes(\/.*)?\.ts$/.test(name));
  const summaries = files.flatMap((file) =>
    [...fs.readFileSync(path.join(folder, file), 'utf8').matchAll(/summary:\s*(['"])(.*?)\1/g)].map(
      ([, , text]) => text,
    ),
  );
  const uis = await Promise.all(
    fs
      .readdirSync(path.join(folder, 'features'))
      .map((name) => path.join(folder, 'features', name, 'ui.ts'))
      .filter((file) => fs.existsSync(file))
      .map((file) => import(file)),
  );
  const spanish = Object.assign({}, apiEs, ...uis.map(({ ui }) => ui.texts.apiEs));
  expect(summaries.length).toBeGreaterThan(60);
  expect(summaries.filter((summary) => !spanish[summary])).toEqual([]);
});
