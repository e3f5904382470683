import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from '../support/programs';

// From the top down, as in docs/architecture.md. A file may import its own layer and those below.
const LAYERS = [
  /^(index|library\/|cli\/)/,
  /^features\//,
  /^(app|server|announce)$/,
  /^(api|start|feature|container)$/,
  /^unsafe\//,
  /^routes\//,
  /^controllers\//,
  /^middleware\//,
  /^views\//,
  /^services\//,
  /^repositories\//,
  /^dto\//,
  /^config\//,
  /^models\//,
  /^(lib\/|errors$)/,
];
const layerOf = (file) => LAYERS.findIndex((pattern) => pattern.test(file));

const SOURCE = path.join(ROOT, 'src');
const textOf = (file) => fs.readFileSync(path.join(SOURCE, `${file}.ts`), 'utf8');
const FILES = fs
  .readdirSync(SOURCE, { recursive: true })
  .map((name) => String(name).replaceAll('\\', '/'))
  .filter((name) => name.endsWith('.ts'))
  .map((name) => name.slice(0, -3));

const importsOf = (file) =>
  [...textOf(file).matchAll(/(?:from |import\(?\s?)'(\.[^']*)'/g)]
    .filter(([, target]) => !target.endsWith('.mjs'))
    .map(([, target]) => path.posix.join(path.posix.dirname(file), target))
    .map((target) => (FILES.includes(target) ? target : `${target}/index`));
const IMPORTS = FILES.flatMap((file) => importsOf(file).map((target) => [file, target]));

test('every file is in a layer, and imports point down', () => {
  expect(FILES.filter((file) => layerOf(file) === -1)).toEqual([]);
  expect(IMPORTS.filter(([file, target]) => layerOf(target) < layerOf(file))).toEqual([]);
});

test('no files import each other, however indirectly', () => {
  // A file that nothing imports is in no cycle. What cannot be peeled off in that way is.
  let left = IMPORTS;
  for (let before = 0; left.length !== before;) {
    before = left.length;
    const imported = new Set(left.map(([, target]) => target));
    left = left.filter(([file]) => imported.has(file));
  }
  expect(left).toEqual([]);
});

test('no route, controller or middleware can reach the store', () => {
  const http = IMPORTS.filter(([file]) =>
    /^(routes|controllers|middleware)\/|\/(routes|controller)$/.test(file),
  );
  expect(http.filter(([, target]) => target.startsWith('repositories/'))).toEqual([]);
});

test('only the sign-in function can start a session', () => {
  const holders = IMPORTS.filter(([, target]) => target.endsWith('/session-starter'));
  expect(holders.map(([file]) => file).sort()).toEqual(['container', 'services/sign-in/sign-in']);
  expect(FILES.filter((file) => textOf(file).includes('sessions.insert('))).toEqual([
    'services/sessions/session-starter',
  ]);
});

test('the files that the lab points to exist', () => {
  const template = fs.readFileSync(path.join(SOURCE, 'features/lab/pages/lab.eta'), 'utf8');
  const named = template.match(/src\/[\w/-]+\.ts/g);
  expect(named.filter((file) => !fs.existsSync(path.join(ROOT, file)))).toEqual([]);
});
