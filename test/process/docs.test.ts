import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { ERRORS } from '../../src/errors';
import { SETTING_NAMES } from '../../src/features';
import { AUDIT_ACTIONS } from '../../src/models/audit-actions';
import { closingAfterEach, useApi } from '../support/api';
import { blockUnder, readDoc } from '../support/docs';
import { EVERY_ROUTE } from '../support/every-route';
import { operationsOf } from '../support/openapi';
import { launch, runToEnd, startServer } from '../support/processes';
import { ROOT } from '../support/programs';
import { curlReplies, repliesShownIn } from '../support/reader';
import { describeWith, newEmbeddedStore, scratchFolder } from '../support/stores';
import { Visitor } from '../support/visitor';
import { eventually, freePort } from '../support/waiting';

const api = useApi(newEmbeddedStore, {}, { permissions: { VIEW_REPORTS: 'See reports' } });
const start = closingAfterEach(startServer);
const filesIn = (folder) =>
  fs.readdirSync(path.join(ROOT, folder)).map((name) => `${folder}/${name}`);
const ENGLISH = [...filesIn('docs'), ...filesIn('docs/guides')];
const SPANISH = filesIn('docs/es');
const EXAMPLES = filesIn('examples').map((folder) => `${folder}/README.md`);
const isPage = (file) => file.endsWith('.md') && fs.existsSync(path.join(ROOT, file));
const MANUAL = ['README.md', ...ENGLISH].filter(isPage);
const PAGES = [...MANUAL, 'README.es.md', ...SPANISH, ...EXAMPLES].filter(isPage);

/** A name counts only whole, so `PORT` is not found in `FRONT_PORT`. */
function missingFrom(text, names) {
  const words = new Set(text.match(/\w+(\.\w+)*/g));
  return names.filter((name) => !words.has(name));
}

/** The docs write `GET /path`, or `GET`, `PUT /path` for methods that share one. */
const routesIn = (text) =>
  [...text.matchAll(/((?:`[A-Z]+`, )*`[A-Z]+) (\/[^`\s?]*)[`?]/g)].flatMap(([, methods, path]) =>
    methods.match(/[A-Z]+/g).map((method) => `${method} ${path}`),
  );

describeWith('CURL')('the curl walk-through', () => {
  test.each([
    ['README.md', 'Try it with curl'],
    ['README.es.md', 'Pruébala con curl'],
  ])('of %s runs as written, and prints what it shows', async (page, heading) => {
    const { settings } = await start(newEmbeddedStore());
    const script = blockUnder(page, heading, 'sh');
    expect(await curlReplies(script, settings.PORT)).toEqual(repliesShownIn(script));
  });
});

describeWith('NGINX')('the nginx set-up in docs/deployment.md', () => {
  const run = closingAfterEach(launch);

  test('lets in only those with the permission, and tells the application who they are', async () => {
    const [port, applicationPort, folder] = [await freePort(), await freePort(), scratchFolder()];
    const application = http
      .createServer((req, res) => res.end(req.headers['x-user-id']))
      .listen(applicationPort, '127.0.0.1')
      .unref();
    const locations = blockUnder(
      'docs/deployment.md',
      'Guard another application with nginx',
      'nginx',
    )
      .replaceAll(':8080', `:${api.services.config.port}`)
      .replaceAll(':3000', `:${applicationPort}`);
    const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
      .map((name) => `${name}_temp_path ${name};`)
      .join(' ');
    fs.writeFileSync(
      path.join(folder, 'nginx.conf'),
      `daemon off; master_process off; pid pid; events {} http { access_log off; ${temporary} server { listen 127.0.0.1:${port}; ${locations} } }`,
    );
    await run([process.env.TEST_NGINX, '-p', folder, '-c', 'nginx.conf', '-e', 'stderr']);
    const proxy = { url: `http://127.0.0.1:${port}` };

    const visit = await eventually(() => new Visitor(proxy).get('/reports/june'));
    expect([visit.status, visit.headers.location]).toEqual([302, '/login?next=/reports/june']);
    const [reader, other] = [new Visitor(proxy), new Visitor(proxy)];
    const person = await api.account({ permissions: { VIEW_REPORTS: true } });
    await reader.login(person);
    await other.login(await api.account());
    expect(
      (await reader.post('/reports/june', { some: 'body' }, { 'x-user-id': 'forged' })).text,
    ).toBe(person.id);
    expect((await other.get('/reports/june')).status).toBe(403);
    await reader.copy().logout();
    expect((await reader.get('/reports/june')).status).toBe(302);
    application.close();
  });
});

test('/openapi.json is valid OpenAPI 3.1', async () => {
  // In a process of its own, because Jest cannot load an ES module.
  const script = `import { Validator } from '@seriousme/openapi-schema-validator';
    const validator = new Validator();
    const result = await validator.validate(await (await fetch('${api.url}/openapi.json')).json());
    console.log(JSON.stringify(result), validator.version);`;
  const { output } = await runToEnd(
    [process.execPath, '--input-type=module'],
    {},
    { cwd: ROOT, input: script },
  );
  expect(output).toBe('{"valid":true} 3.1\n');
});

describe('the manual', () => {
  const full = useApi(newEmbeddedStore, EVERY_ROUTE);

  test('names every setting, error code and audit action', () => {
    expect(missingFrom(readDoc('.env.example'), SETTING_NAMES.all)).toEqual([]);
    expect(missingFrom(readDoc('docs/settings.md'), SETTING_NAMES.all)).toEqual([]);
    const names = [...Object.keys(ERRORS), ...AUDIT_ACTIONS];
    expect(missingFrom(readDoc('docs/api.md'), names)).toEqual([]);
  });

  test('has every page listed in the README', () => {
    const readme = readDoc('README.md');
    expect(ENGLISH.filter(isPage).filter((page) => !readme.includes(`](${page})`))).toEqual([]);
  });

  test('names every route, with its method', () => {
    const documented = routesIn(MANUAL.map(readDoc).join('\n'));
    const served = operationsOf(full.openApi).map(
      ({ method, path }) => `${method.toUpperCase()} ${path.replace(/\{(\w+)\}/g, ':$1')}`,
    );
    expect(served.filter((route) => !documented.includes(route))).toEqual([]);
  });

  test('does not name something by holding it inside a longer name', () => {
    const text =
      'Set `FRONT_PORT` or DB_NAME. See `sessions.ended` and `password.reset_requested`.';
    const inside = ['PORT', 'FRONT', 'ended', 'sessions', 'password.reset'];
    expect(missingFrom(text, [...inside, 'DB_NAME', 'sessions.ended'])).toEqual(inside);
    expect(routesIn('`GET`, `PUT /api/users/:uid` and `DELETE`; `/api/roles`')).toEqual([
      'GET /api/users/:uid',
      'PUT /api/users/:uid',
    ]);
  });
});

/** The anchors that GitHub gives a page's headings. */
const anchorsOf = (page) =>
  [
    ...readDoc(page)
      .replace(/^```.*?^```/gms, '')
      .matchAll(/^#+ (.+)/gm),
  ].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('every file and heading that %s links to exists', (page) => {
  const links = [...readDoc(page).matchAll(/\]\((?!http)([^)]+)/g)].map(([, link]) => link);
  const isBroken = (link) => {
    const [target, anchor] = link.split('#');
    const file = target ? path.join(path.dirname(page), target) : page;
    if (!fs.existsSync(path.join(ROOT, file))) return true;
    return anchor !== undefined && !anchorsOf(file).includes(anchor);
  };
  expect(links.filter(isBroken)).toEqual([]);
});
