import fs from 'node:fs';
import path from 'node:path';
import { closingAfterEach } from '../support/api';
import { sees, submit, useBrowser } from '../support/browser';
import { blockUnder, readDoc } from '../support/docs';
import { MINUTES, pack, sh, typeErrorsIn } from '../support/packed';
import { launch } from '../support/processes';
import { ROOT } from '../support/programs';
import { describeWith, newMongoStore, scratchFolder } from '../support/stores';
import { newPerson, PASSWORD } from '../support/visitor';
import { freePort } from '../support/waiting';

const RECIPE_PACKAGES =
  '@types/express@4 passport@0.7 passport-local@1 axios@1 @trpc/server@11 graphql@16 graphql-http@1';

describeWith(
  'CHROMIUM',
  'MONGOD',
  'CURL',
)('against the packed package', () => {
  const open = useBrowser();
  const run = closingAfterEach(launch);
  const folders = { shelter: scratchFolder(), chat: scratchFolder() };

  beforeAll(async () => {
    const tarball = await pack();
    const installs = Object.entries(folders).map(([name, folder]) => {
      fs.cpSync(path.join(ROOT, 'examples', name), folder, {
        recursive: true,
        filter: (file) => !/(node_modules|data)$/.test(file),
      });
      return sh(
        folder,
        `npm install --prefer-offline --no-audit --no-fund '${tarball}' ${name === 'shelter' ? RECIPE_PACKAGES : ''}`,
      );
    });
    await Promise.all(installs);
  }, 5 * MINUTES);

  async function serve(name, settings) {
    // What `npm start` runs after its install, without a shell in between that would outlive a kill.
    const { start } = JSON.parse(readDoc(`examples/${name}/package.json`)).scripts;
    await (
      await run(start.split(' '), { BCRYPT_COST: 4, ...settings }, folders[name])
    ).printed('is open at');
  }

  test('the shelter passes its own tests', async () => {
    expect(
      await sh(folders.shelter, 'npm test', { MONGO_URL: process.env.TEST_MONGO_URL }),
    ).toMatch(/pass 2\n.*fail 0/);
  });

  test('in the shelter, a form under helmet is posted after the token has expired', async () => {
    const [{ MONGO_URL, DB_NAME }, PORT] = [newMongoStore(), await freePort()];
    await serve('shelter', { MONGO_URL: MONGO_URL + DB_NAME, PORT });
    const page = await open(`http://localhost:${PORT}/register?next=/`);
    await submit(page, '#register', newPerson({ age: '30' }));
    await sees(page, '#cart', 'nobody yet');
    await page.context().clearCookies({ name: 'coderCookie' });
    await submit(page, '#new-pet', { name: 'Miga' });
    await page.getByRole('button', { name: 'Adopt' }).click();
    await sees(page, '#cart', 'Miga');
    await page.getByRole('link', { name: 'Your account' }).click();
    await sees(page, '#devices', 'This device');
  });

  test('in the chat, logging out in one tab closes the other’s socket', async () => {
    const [PORT, FRONT_PORT] = [await freePort(), await freePort()];
    await serve('chat', { PORT, FRONT_PORT });
    const first = await open(`http://localhost:${FRONT_PORT}`, {}, [400, 401, 'WebSocket']);
    await submit(first, '#enter', { name: 'Ana', email: 'ana@example.com', password: PASSWORD });
    const second = await first.context().newPage();
    await sees(first, '#state', 'Connected');
    await second.goto(first.url());
    await submit(second, '#talk', { text: '<b>hola</b>' });
    await sees(first, '#lines', 'Ana (guest): <b>hola</b>');
    await first.click('#leave');
    await sees(second, '#state', 'logged out');
  });

  test('with the types of Express 4, the README compiles, params keep their type, and fields are inferred', async () => {
    fs.writeFileSync(
      path.join(folders.shelter, 'readme.mts'),
      blockUnder('README.md', 'Mount it in your Express app', 'js'),
    );
    fs.copyFileSync(
      path.join(ROOT, 'test', 'fixtures', 'typed-host.mts'),
      path.join(folders.shelter, 'typed.mts'),
    );
    expect(await sh(folders.shelter, 'npm ls @types/express')).not.toContain('@types/express@5');
    expect(await typeErrorsIn(folders.shelter, 'readme.mts', 'typed.mts')).toBe('');
  });

  test('every recipe in docs/library.md runs as it is printed', async () => {
    const harness = readDoc('test/fixtures/recipes.mjs');
    const used = [];
    const script = harness.replace(/^ *\/\/ RECIPE (.+)$/gm, (_line, heading) => {
      used.push(heading);
      return blockUnder('docs/library.md', heading, 'js').replace(/^import .*\n/gm, '');
    });
    expect(used).toHaveLength(readDoc('docs/library.md').split('```js').length - 1);
    fs.writeFileSync(path.join(folders.shelter, 'recipes.mjs'), script);
    const { MONGO_URL, DB_NAME } = newMongoStore();
    const output = await sh(folders.shelter, 'node recipes.mjs', {
      MONGO_URL: MONGO_URL + DB_NAME,
      BCRYPT_COST: 4,
    });
    expect(output).toMatch(/has a Mongoose connection, but MONGO_URL is not set.*All recipes ran/s);
  });
});
