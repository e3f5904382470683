import { useApi } from '../support/api';
import { accessibilityProblems, sees, signIn, useBrowser } from '../support/browser';
import { current_password } from '../support/factors';
import { describeWith, newEmbeddedStore } from '../support/stores';
import { times } from '../support/visitor';

describeWith('CHROMIUM')('recent activity on the account page', () => {
  const open = useBrowser();
  const api = useApi(newEmbeddedStore, { IMPERSONATION: 'on' });

  test.each([
    ['en', 'An administrator began to act as', 'An administrator acting as', 'created'],
    ['es', 'Un administrador empezó a actuar como', 'Un administrador actuando como', 'creó'],
  ])('in %s, someone who was impersonated sees it', async (locale, began, acting, created) => {
    const email = `${locale.repeat(30)}@example.com`;
    const [ana, admin] = [await api.account({ email }), await api.signedIn({ role: 'admin' })];
    await Promise.all(times(10, () => api.visitor().login(ana)));
    await admin.post(`/api/users/${ana.id}/impersonation`, { reason: 'Fraud', current_password });
    await admin.put('/api/users/me', { phone: '555' });
    await admin.delete('/api/sessions/impersonation');

    const page = await open(`${api.url}/account`, {
      locale,
      viewport: { width: 360, height: 740 },
    });
    await signIn(page, ana);
    expect(await page.locator('#activity li').count()).toBe(10);
    await sees(page, '#activity', `${began} ${ana.email}`);
    await sees(page, '#activity', `${acting} ${ana.email}`);
    await sees(page, '#activity', locale === 'en' ? 'Went back to' : 'Volvió a su');
    await page.click('#activity-more');
    await sees(page, '#activity', created);
    expect(await page.innerText('#activity')).not.toMatch(/Fraud|undefined|\?/);
    expect(await accessibilityProblems(page)).toEqual([]);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  });
});
