import { useApi } from '../support/api';
import { decline, sees, signIn, submit, useBrowser } from '../support/browser';
import { describeWith, newEmbeddedStore } from '../support/stores';

const MANAGES = ['VIEW_USERS', 'MANAGE_USERS', 'MANAGE_ROLES'];

describeWith('CHROMIUM')('what the admin pages ask first', () => {
  const open = useBrowser();
  const api = useApi(newEmbeddedStore, {}, { roles: { manager: MANAGES } });
  const stored = ({ id }) => api.services.accounts.get(id);
  const press = (page, name) => () => page.getByRole('button', { name }).click();
  async function openAs(person, path, locale = 'en') {
    const page = await open(api.url + path, { locale }, [401, 403]);
    await signIn(page, person);
    return page;
  }

  test.each([
    ['en', 'Disable', 'API keys'],
    ['es', 'Desactivar', 'claves de API'],
  ])('in %s, disabling says that it deletes keys', async (locale, disable, keys) => {
    const [admin, ana] = [await api.account({ role: 'admin' }), await api.account()];
    const page = await openAs(admin, `/admin/users?id=${ana.id}`, locale);
    const question = await decline(page, press(page, disable));
    expect([question.includes(ana.email), question.includes(keys)]).toEqual([true, true]);
    await page.goto(`${api.url}/admin/users?search=${ana.email}`);
    await page.check('#rows input');
    expect(await decline(page, press(page, disable))).toContain(keys);
    expect(await stored(ana)).toMatchObject({ isActive: true });
  });

  test('one’s own page offers no Disable, and asks before signing out everywhere', async () => {
    const admin = await api.signedIn({ role: 'admin' });
    const page = await openAs(admin.person, `/admin/users?id=${admin.id}`);
    expect(await page.locator('#actions button').allInnerTexts()).toEqual([
      'Edit',
      'Sign out everywhere',
    ]);
    expect(await decline(page, press(page, 'Sign out everywhere'))).toContain('this one');
    expect(await admin.isSignedIn()).toBe(true);
    await press(page, 'Sign out everywhere')();
    await page.waitForURL(/\/login/);
    expect(await admin.isSignedIn()).toBe(false);
  });

  test.each([
    ['a lesser role', '#user-role', 'user'],
    ['a denial', '#override-MANAGE_USERS', 'false'],
  ])('giving oneself %s asks first', async (_name, select, value) => {
    const manager = await api.account({ role: 'manager' });
    const page = await openAs(manager, `/admin/users?id=${manager.id}`);
    await press(page, 'Edit')();
    await page.selectOption(select, value);
    expect(await decline(page, () => submit(page, '#user'))).toContain('your own');
    expect(await page.isVisible('#editor')).toBe(true);
    const { role, permissions } = await stored(manager);
    expect([role, permissions]).toEqual(['manager', {}]);
  });

  test('taking a permission from one’s own role asks first', async () => {
    const page = await openAs(await api.account({ role: 'manager' }), '/admin/roles');
    const box = page.getByLabel('manager: MANAGE_ROLES');
    expect(await decline(page, () => box.click())).toContain('your own role');
    expect(await box.isChecked()).toBe(true);
    await box.click();
    await sees(page, '#toast', 'Saved');
  });
});
