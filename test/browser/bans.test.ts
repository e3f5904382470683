import { z } from 'zod';
import { closingAfterEach, startApi } from '../support/api';
import {
  decline,
  expectFit,
  HOSTILE_NAME,
  PHONE,
  sees,
  signIn,
  submit,
  useBrowser,
} from '../support/browser';
import { describeWith, newEmbeddedStore } from '../support/stores';

describeWith('CHROMIUM')('bans on the admin pages', () => {
  const open = useBrowser();
  const start = closingAfterEach(startApi);
  const press = (page, name) => page.getByRole('button', { name }).click();

  async function onUserPage(options = {}, declarations = {}) {
    const api = await start(newEmbeddedStore(), declarations);
    const [admin, ana] = [await api.signedIn({ role: 'admin' }), await api.account()];
    const page = await open(`${api.url}/admin/users?id=${ana.id}`, options, [400]);
    await signIn(page, admin.person);
    return { api, admin, ana, page, stored: () => api.services.accounts.get(ana.id) };
  }

  test.each([
    ['en', 'Ban:', 'API keys', 'Banned', 'Lift the ban', 'Enable', '9:30'],
    ['es', 'Vetar:', 'claves de API', 'Vetado', 'Levantar el veto', 'Activar', '9:30'],
  ])(
    'in %s, a ban is given, shown and lifted',
    async (locale, ban, keys, banned, lift, enable, time) => {
      const options = { ...PHONE, locale, timezoneId: 'Asia/Tokyo' };
      const { api, ana, page, stored } = await onUserPage(options);
      await press(page, ban);
      await sees(page, '#ban-dialog', keys);
      await expectFit(page);
      await submit(page, '#ban', { reason: HOSTILE_NAME, until: '2099-01-31T09:30' });
      await sees(page, '#present-ban', HOSTILE_NAME);
      await sees(page, '#present-ban', time);
      await sees(page, '#fact-role', banned);
      expect((await stored()).ban.until).toBe(Date.parse('2099-01-31T00:30Z'));
      expect(await page.innerText('#actions')).not.toContain(enable);
      await expectFit(page);

      await page.goto(`${api.url}/admin/audit?action=user.banned`);
      await sees(page, '#rows', HOSTILE_NAME);
      await sees(page, '#rows', time);
      await page.goto(`${api.url}/admin/users?search=${ana.email}`);
      await sees(page, '#rows', banned);
      await page.click('#rows a');
      await press(page, lift);
      await sees(page, '#actions', ban.replace(':', ''));
      expect(await page.isVisible('#present-ban')).toBe(false);
      expect(await stored()).toMatchObject({ isActive: true, ban: null });
    },
  );

  test('an end that is past or half typed bans nobody, and no end bans for good', async () => {
    const { page, stored } = await onUserPage();
    await press(page, 'Ban:');
    await submit(page, '#ban');
    await sees(page, '#ban-reason-error', 'Fill this in');
    await submit(page, '#ban', { reason: 'Spam', until: '2001-01-31T09:30' });
    await sees(page, '#ban-until-error', 'in the future');
    await page.fill('#ban-until', '');
    await page.locator('#ban-until').pressSequentially('01');
    await submit(page, '#ban');
    await sees(page, '#ban-until-error', 'in the future');
    expect((await stored()).isActive).toBe(true);

    await press(page, 'Cancel');
    await press(page, 'Ban:');
    await submit(page, '#ban', { reason: 'Spam' });
    await sees(page, '#present-ban', 'No end');
    expect((await stored()).ban).toMatchObject({ reason: 'Spam', until: null });
  });

  test('enabling several says that it lifts bans', async () => {
    const { api, ana, page } = await onUserPage();
    await page.goto(`${api.url}/admin/users?search=${ana.email}`);
    await page.check('#rows input');
    expect(await decline(page, () => press(page, 'Enable'))).toContain('lifts any ban');
  });

  test('the log keeps a reason as it was typed, and names the server when a ban runs out', async () => {
    const { api, admin, ana, page } = await onUserPage();
    const until = new Date(api.clock.now() + 60_000).toISOString();
    await admin.post(`/api/users/${ana.id}/ban`, { reason: 'INVALID_CODE', until });
    api.clock.advance(61_000);
    await api.services.bans.clearThoseRunOut();
    await page.goto(`${api.url}/admin/audit?user=${ana.id}`);
    await sees(page, '#rows', 'Reason: INVALID_CODE');
    await sees(page, '#rows', `The server lifted the ban on ${ana.email}`);
  });

  test('a host’s own field named ban is not taken for one', async () => {
    const { admin, ana, page } = await onUserPage({}, { fields: { ban: z.string().optional() } });
    await admin.put(`/api/users/${ana.id}`, { ban: 'IBAN 12', isActive: false });
    await page.reload();
    await sees(page, '#fact-role', 'Disabled');
    expect(await page.isVisible('#present-ban')).toBe(false);
  });
});
