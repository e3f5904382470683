import fs from 'node:fs';
import path from 'node:path';
import { simpleParser } from 'mailparser';
import ts from 'typescript';
import { closingAfterEach } from '../support/api';
import { reveal, sees, submit, useBrowser } from '../support/browser';
import { readDoc } from '../support/docs';
import { launch, runToEnd } from '../support/processes';
import { ROOT } from '../support/programs';
import { installedExample } from '../support/reader';
import { describeWith, newMongoStore } from '../support/stores';
import { newPerson, PASSWORD } from '../support/visitor';
import { eventually, freePort } from '../support/waiting';
import { wholeStore } from '../support/whole-store';

const sourceOf = (name) => readDoc(`examples/teams/${name}.ts`);

test('the teams example compiles strictly, with no ! or cast, and under 40 lines of authentication', async () => {
  const folder = installedExample('teams');
  fs.symlinkSync(path.join(ROOT, 'node_modules/@types'), path.join(folder, 'node_modules/@types'));
  const tsc = path.join(ROOT, 'node_modules/typescript/bin/tsc');
  expect(await runToEnd([process.execPath, tsc], {}, { cwd: folder })).toMatchObject({
    code: 0,
    output: '',
  });

  const escapes = [];
  const visit = (node) => {
    if (ts.isNonNullExpression(node) || ts.isAssertionExpression(node)) escapes.push(node.pos);
    ts.forEachChild(node, visit);
  };
  for (const name of ['auth', 'billing', 'server'])
    visit(ts.createSourceFile('file.ts', sourceOf(name), ts.ScriptTarget.Latest));
  expect(escapes).toEqual([]);

  const lines = [
    ...sourceOf('auth').split('\n').filter(Boolean),
    ...sourceOf('server')
      .split('\n')
      .filter((line) => /\bauth\b/.test(line)),
  ];
  expect(lines.length).toBeLessThan(40);
});

describeWith('CHROMIUM', 'MONGOD')('the teams example', () => {
  const open = useBrowser();
  const run = closingAfterEach(launch);

  test('goes from a full free plan to an invoice, a key, an export and an erasure', async () => {
    const [store, PORT, folder] = [newMongoStore(), await freePort(), installedExample('teams')];
    const settings = { MONGO_URL: store.MONGO_URL + store.DB_NAME, PORT, BCRYPT_COST: 4 };
    await (
      await run([process.execPath, '--import', 'tsx', 'server.ts'], settings, folder)
    ).printed('is open at');
    const url = `http://localhost:${PORT}`;
    const { email, ...zora } = newPerson({ first_name: 'Zoraida', email: 'zoraida@example.com' });

    const owner = await open(`${url}/register?next=/orgs`, {}, [401, 403]);
    await submit(owner, '#register', newPerson());
    await submit(owner, '#new-org', { name: 'North' });
    await owner.selectOption('#invite-role', 'billing');
    await submit(owner, '#invite', { email });
    const team = new URL(owner.url()).searchParams.get('id');
    const link = await eventually(async () => {
      const outbox = path.join(folder, 'data', 'outbox');
      const { text } = await simpleParser(
        fs.readFileSync(path.join(outbox, fs.readdirSync(outbox)[0])),
      );
      return /^http\S+/m.exec(text)[0];
    });

    const page = await open(link, {}, [401]);
    await page.click('#to-register');
    await submit(page, '#register', zora);
    await submit(page, '#accept');
    await sees(page, '#org-role', 'billing');
    await submit(owner, '#invite', { email: 'third@example.com' });
    await sees(owner, '#invite .note', 'Every seat is taken');

    await page.goto(`${url}/teams/${team}`);
    await sees(page, '#plan', 'Plan: free. Seats: 2 of 2.');
    await page.getByRole('button', { name: 'Upgrade to pro' }).click();
    await sees(page, '#invoices', '20 €, ordered by Zoraida');
    await submit(owner, '#invite', { email: 'third@example.com' });
    await sees(owner, '#invitations', 'third@example.com');

    await owner.selectOption('#new-key-role', 'billing');
    await submit(owner, '#new-key', { name: 'Accounts', current_password: PASSWORD });
    await sees(owner, '#secret', 'galleta_key_');
    const headers = { authorization: `Bearer ${await owner.innerText('#secret')}` };
    const invoicesOf = (id) => fetch(`${url}/api/teams/${id}/invoices`, { headers });
    expect(await (await invoicesOf(team)).json()).toMatchObject([
      { amount: 20, orderedBy: { first_name: 'Zoraida' } },
    ]);
    expect((await invoicesOf('0'.repeat(24))).status).toBe(404);

    await page.goto(`${url}/account`);
    await reveal(page, '#download-data');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.click('#download-data'),
    ]);
    expect(JSON.parse(fs.readFileSync(await download.path(), 'utf8'))).toMatchObject({
      account: { email },
      application: { invoices: [{ team, amount: 20 }] },
    });

    await page.goto(`${url}/erase`);
    await page.getByRole('button', { name: 'Erase me for good' }).click();
    await page.waitForURL(/register/);
    expect(await (await invoicesOf(team)).json()).toMatchObject([{ amount: 20, orderedBy: null }]);
    expect(await wholeStore(store)).not.toMatch(/zoraida/i);
  });
});
