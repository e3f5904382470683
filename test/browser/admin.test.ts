import { useApi } from '../support/api';
import {
  accessibilityProblems,
  HOSTILE_NAME,
  sees,
  signIn,
  submit,
  useBrowser,
} from '../support/browser';
import { describeWith, newEmbeddedStore } from '../support/stores';
import { newPerson, times } from '../support/visitor';
import { eventually } from '../support/waiting';

describeWith('CHROMIUM')('the admin pages', () => {
  const open = useBrowser();
  const api = useApi(newEmbeddedStore);
  async function openAs(fields, path, mayAnswer = []) {
    const page = await open(api.url + path, {}, mayAnswer);
    await signIn(page, await api.account(fields));
    return page;
  }
  const hasRows = (page, count) =>
    eventually(async () => expect(await page.locator('#rows tr').count()).toBe(count));

  test('visitors go to the login page, and users without the permission get a 403 page', async () => {
    const page = await openAs({}, '/admin/users', [403]);
    for (const path of ['/admin', '/admin/users', '/admin/roles', '/admin/audit']) {
      expect((await page.goto(api.url + path)).status()).toBe(403);
      await sees(page, 'h1', 'do not have permission');
    }
    const viewer = await openAs({ permissions: { VIEW_USERS: true } }, '/admin');
    await sees(viewer, '#rows', 'Ana García');
    expect(await viewer.locator('main button:visible').allInnerTexts()).toEqual(['Search']);
  });

  test('an admin creates, finds, edits, signs out, disables and deletes a user', async () => {
    const page = await openAs({ role: 'admin' }, '/admin', [400]);
    const person = newPerson({ first_name: HOSTILE_NAME });
    await page.click('#new-user');
    await submit(page, '#user', { ...person, email: 'not an email' });
    await sees(page, '#user-email-error', 'such as');
    expect(await accessibilityProblems(page)).toEqual([]);
    await submit(page, '#user', { email: person.email });
    await sees(page, '#toast', 'Saved');
    await submit(page, '#filters', { search: 'onerror' });
    await hasRows(page, 1);
    await sees(page, '#rows', HOSTILE_NAME);

    const visitor = api.visitor();
    await visitor.login(person);
    await page.getByRole('button', { name: 'Edit' }).click();
    await page.selectOption('#override-VIEW_AUDIT', 'true');
    await submit(page, '#user', { username: 'hostile' });
    await sees(page, '#rows', '· hostile');
    expect((await visitor.get('/api/audit')).status).toBe(200);

    await page.getByRole('button', { name: 'Sign out everywhere' }).click();
    await sees(page, '#toast', 'Signed out');
    expect(await visitor.isSignedIn()).toBe(false);
    await page.getByRole('button', { name: 'Disable' }).click();
    await sees(page, '#rows', 'Disabled');
    expect((await visitor.login(person)).status).toBe(403);
    await page.getByRole('button', { name: 'Edit' }).click();
    await page.click('#delete-user');
    await sees(page, '#empty', 'Nothing matches');
  });

  test('the grid gives a new permission to a new role', async () => {
    const page = await openAs({ role: 'admin' }, '/admin/roles');
    await submit(page, '#new-permission', { code: 'BAKE', description: HOSTILE_NAME });
    await sees(page, '#grid', HOSTILE_NAME);
    await submit(page, '#new-role', { name: 'baker' });
    await page.getByLabel('baker: BAKE').check();
    await page.getByLabel('baker: VIEW_AUDIT').check();
    const granted = () =>
      api.parts.policy.current.permissionsOf({ role: 'baker', permissions: {} });
    await eventually(() => expect(granted()).toEqual(['BAKE', 'VIEW_AUDIT']));
    await page.getByRole('button', { name: 'Delete: BAKE', exact: true }).click();
    await sees(page, '#toast', 'Deleted');
    expect(granted()).toEqual(['VIEW_AUDIT']);
  });

  test('the audit log is filtered and paged', async () => {
    const person = await api.account();
    await Promise.all(times(60, () => api.visitor({ 'user-agent': HOSTILE_NAME }).login(person)));
    const page = await openAs({ role: 'admin' }, '/admin/audit');
    await page.selectOption('#filters-action', 'login.succeeded');
    const filtered = page.waitForResponse(/action=login/);
    await submit(page, '#filters', { user: person.email, from: '2020-01-01' });
    await filtered;
    await eventually(async () =>
      expect(await page.locator('#rows tr', { hasText: HOSTILE_NAME }).count()).toBe(50),
    );
    await page.click('#more');
    await hasRows(page, 60);
    await submit(page, '#filters', { to: '2020-01-02' });
    await hasRows(page, 0);
  });
});
