import fs from 'node:fs';
import path from 'node:path';
import { z } from 'zod';
import { closingAfterEach, startApi } from '../../support/api';
import { startHost } from '../../support/host';
import { importInto, usersIn } from '../../support/imports';
import { galleta } from '../../support/processes';
import { startSmtp } from '../../support/smtp';
import {
  describeWith,
  folderWith,
  newEmbeddedStore,
  newMongoStore,
  onBothStores,
} from '../../support/stores';
import { PASSWORD, signUp, Visitor } from '../../support/visitor';

const [startAny, mailServer, mount] = [startApi, startSmtp, startHost].map(closingAfterEach);
const start = (store) => startAny({ ...store, ORGS: 'on' });
// A command does not need the feature to be on.
const off = ({ settings }) => ({ settings: { ...settings, ORGS: 'off' } });
const exportOf = async (api, format = 'json') =>
  (await galleta(['users', 'export', '--format', format], off(api).settings)).stdout;

const NAME = '=Peña, "Norte"; 🐕';

async function twoOrgs(store) {
  const smtp = await mailServer();
  const api = await start({ ...store, SMTP_URL: smtp.url });
  const [ana, bea] = [await api.signedIn({ emailVerified: true }), await api.signedIn()];
  const north = (await ana.post('/api/orgs', { name: NAME })).body.payload;
  await bea.post('/api/orgs', { name: 'South' });
  async function invite(email) {
    await ana.post(`/api/orgs/${north}/invitations`, { email, role: 'admin' });
    return { token: (await smtp.take(email)).token };
  }
  await bea.post('/api/orgs/invitations/accept', await invite(bea.person.email));
  return { api, ana, bea, north, invite };
}

async function seenBy({ person }, api) {
  const visitor = api.visitor();
  await visitor.login(person);
  const orgs = (await visitor.get('/api/orgs')).body.payload;
  for (const org of orgs) {
    const members = (await visitor.get(`/api/orgs/${org._id}/members`)).body.payload;
    org.members = members.sort((a, b) => a.email.localeCompare(b.email));
  }
  return orgs;
}

onBothStores((newStore) => {
  test.each(['json', 'csv'])(
    'an export as %s carries them, and a second import undoes no removal',
    async (format) => {
      const { api, ana, bea, north } = await twoOrgs(newStore());
      const [file, target] = [await exportOf(api, format), await start(newStore())];
      const dry = await importInto(off(target), file, '--dry-run');
      expect(dry.output).toContain('2 organisations and 3 memberships would be added\n');
      expect(await target.services.store.orgs.list({ limit: 1 })).toEqual([]);
      expect(await importInto(off(target), file)).toMatchObject({ code: 0 });
      const before = await seenBy(bea, api);
      expect(before.map(({ name, role }) => [name, role])).toEqual([
        ['South', 'owner'],
        [NAME, 'admin'],
      ]);
      expect(await seenBy(bea, target)).toEqual(before);
      expect((await usersIn(target)).map(({ extra }) => extra)).toEqual([{}, {}]);

      const owner = target.visitor();
      await owner.login(ana.person);
      await owner.delete(`/api/orgs/${north}/members/${bea.id}`);
      await importInto(target, file);
      expect(await seenBy(bea, target)).toHaveLength(1);
      await importInto(target, file, '--repair');
      expect(await seenBy(bea, target)).toEqual(before);
    },
  );
});

test('whoever has only registered an owner’s address gets nothing, until the account is claimed', async () => {
  const { api, ana, bea, north } = await twoOrgs(newEmbeddedStore());
  const [file, target] = [await exportOf(api), await start(newEmbeddedStore())];
  const { id } = await target.account({ email: ana.person.email });
  expect(await importInto(target, file)).toMatchObject({
    code: 1,
    output: expect.stringContaining(`(${north}) is left out, since no active owner`),
  });
  expect(await seenBy(ana, target)).toEqual([]);
  expect(await seenBy(bea, target)).toHaveLength(1);

  const admin = await target.signedIn({ role: 'admin' });
  await admin.put(`/api/users/${id}`, { emailVerified: true });
  expect(await importInto(target, file)).toMatchObject({ code: 0 });
  expect(await seenBy(ana, target)).toMatchObject([{ role: 'owner', members: { length: 2 } }]);
});

test('a damaged list makes its line bad, and with no organisation an export has no column', async () => {
  const api = await start(newEmbeddedStore());
  const org = { _id: 'a'.repeat(24), name: 'North', role: 'owner' };
  const lists = ['[{', [{ ...org, role: 'king' }], [org, org], [{ ...org, _id: { $ne: '' } }], []];
  const lines = lists.map((galletaOrgs, n) =>
    JSON.stringify({ email: `a${n}@example.com`, galletaOrgs }),
  );
  const { stdout, output } = await importInto(api, lines.join('\n'));
  expect(stdout).toContain('1 imported, 0 already there, 4 bad');
  expect(output).toMatch(/1: galletaOrgs must be a list\n.*bad role.*\n.*twice\n.*bad _id/);
  expect(await exportOf(api, 'csv')).not.toContain('galletaOrgs');
});

describeWith('MONGOD')('move-to-mongo', () => {
  test('carries them with their open invitations, and can be run again', async () => {
    const { api, bea, invite } = await twoOrgs(newEmbeddedStore());
    const link = await invite('cai@example.com');
    const store = { ...newMongoStore(), DATA_DIR: api.settings.DATA_DIR };
    const move = async () => (await galleta(['move-to-mongo'], store)).stdout;
    expect(await move()).toContain('2 organisations and 3 memberships added');
    expect(await move()).toContain('0 organisations and 0 memberships added');
    const target = await start(store);
    expect(await seenBy(bea, target)).toEqual(await seenBy(bea, api));
    const cai = await target.signedIn({ email: 'cai@example.com' });
    expect((await cai.post('/api/orgs/invitations/accept', link)).body.payload.role).toBe('admin');
  });
});

test('an export carries the host’s roles and fields, and an organisation’s keys', async () => {
  const config = `module.exports = { orgRoles: { billing: ['INVOICES'] } };`;
  const cwd = folderWith({ 'galleta.config.js': config });
  const options = { orgRoles: { billing: ['INVOICES'] }, orgFields: { renewsAt: z.date() } };
  const open = () =>
    mount({ ...newEmbeddedStore(), ORGS: 'on' }, (app, auth) => app.use(auth.router), options);
  const [source, target] = [await open(), await open()];
  const [ana, bea] = [await signUp(source), await signUp(source)];
  const { _id } = await source.auth.orgs.create({
    name: 'North',
    ownerId: ana.id,
    renewsAt: new Date(2e12),
  });
  await source.auth.orgs.setMember(_id, bea.id, 'billing');
  const made = await ana.post(`/api/orgs/${_id}/keys`, {
    name: 'k',
    role: 'billing',
    current_password: PASSWORD,
  });

  fs.writeFileSync(path.join(cwd, 'users.json'), await exportOf(source));
  expect(await galleta(['users', 'import', 'users.json'], target.settings, { cwd })).toMatchObject({
    code: 0,
  });
  const [org] = await target.auth.orgs.listOf(bea.id);
  expect([org.role, org.renewsAt.getTime()]).toEqual(['billing', 2e12]);
  const script = new Visitor(target, { authorization: `Bearer ${made.body.payload.key}` });
  expect([(await script.get(`/api/orgs/${_id}`)).status, (await script.current()).status]).toEqual([
    200, 403,
  ]);
});
