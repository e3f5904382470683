import { HOUR } from '../../../src/lib/clock';
import { closingAfterEach, startApi } from '../../support/api';
import {
  accessibilityProblems,
  HOSTILE_NAME,
  sees,
  signIn,
  submit,
  useBrowser,
} from '../../support/browser';
import { current_password } from '../../support/factors';
import { describeWith, newEmbeddedStore } from '../../support/stores';

describeWith('CHROMIUM')('impersonation in a browser', () => {
  const open = useBrowser();
  const start = closingAfterEach(startApi);

  test.each([
    ['en', 'Impersonate', 'You are acting as', 'Support session by', 'has ended'],
    ['es', 'Actuar en su nombre', 'Estás actuando como', 'Sesión de soporte de', 'ha terminado'],
  ])(
    'in %s, on a phone: there and back, and back after the hour',
    async (locale, action, banner, device, over) => {
      const api = await start({ ...newEmbeddedStore(), IMPERSONATION: 'on' });
      const [admin, ana] = [await api.account({ role: 'admin' }), await api.account()];
      const viewport = { width: 360, height: 740 };
      const page = await open(
        `${api.url}/admin/users?id=${ana.id}`,
        { locale, viewport },
        [400, 401],
      );
      await signIn(page, admin);
      const ask = () => page.getByRole('button', { name: action }).click();

      await ask();
      await submit(page, '#impersonate', { current_password });
      await page.waitForSelector('#impersonate-reason[aria-invalid=true]');
      expect(await accessibilityProblems(page)).toEqual([]);
      await submit(page, '#impersonate', { reason: HOSTILE_NAME });
      await sees(page, '#impersonation-banner', `${banner} ${ana.email}`);
      await sees(page, '#devices', `${device} ${admin.email}`);
      expect(await accessibilityProblems(page)).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);

      await page.click('#end-impersonation');
      await sees(page, '#events', HOSTILE_NAME);
      expect(await page.locator('#impersonation-banner').count()).toBe(0);

      await ask();
      await submit(page, '#impersonate', { reason: 'Again', current_password });
      await sees(page, '#devices', device);
      api.clock.advance(HOUR);
      await page.reload();
      await sees(page, '#impersonation-banner', over);
      await page.click('#end-impersonation');
      await page.waitForURL('**/admin/users');
    },
  );
});
