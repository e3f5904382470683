import { useApi } from '../support/api';
import { withTotp } from '../support/factors';
import { onBothStores } from '../support/stores';
import { cookieNames } from '../support/visitor';

const CHALLENGE = '/api/sessions/second-factor';

onBothStores((newStore) => {
  const api = useApi(newStore);

  async function challenged() {
    const ana = await withTotp(await api.signedIn());
    const browser = api.visitor();
    expect((await browser.login(ana.person)).body.code).toBe('SECOND_FACTOR_REQUIRED');
    return { ana, browser };
  }
  const signInAt = (path) => async (browser) =>
    browser.post(path, { ...(await api.account()), id: undefined });

  test.each([
    ['cancelling', (browser) => browser.delete(CHALLENGE)],
    ['a logout', (browser) => browser.logout()],
    ['a logout under /api/auth', (browser) => browser.delete('/api/auth/logout')],
    ['another sign-in', signInAt('/api/sessions/login')],
    ['another sign-in under /api/auth', signInAt('/api/auth/login')],
    ['an unsafe sign-in', signInAt('/api/sessions/unprotectedLogin')],
  ])('%s spends the challenge and clears its cookie', async (_name, leave) => {
    const { ana, browser } = await challenged();
    const copy = browser.copy();
    expect((await leave(browser)).status).toBe(200);
    expect(browser.cookies).not.toHaveProperty('galleta_challenge');
    const late = await copy.post(CHALLENGE, { code: ana.nextCode() });
    expect(late.body.code).toBe('INVALID_CHALLENGE');
  });

  test('a new challenge takes the place of the old one', async () => {
    const { ana, browser } = await challenged();
    const copy = browser.copy();
    expect(cookieNames(await browser.login(ana.person))).toEqual(['galleta_challenge']);
    expect((await copy.post(CHALLENGE, { code: ana.nextCode() })).status).toBe(401);
    expect((await browser.post(CHALLENGE, { code: ana.nextCode() })).status).toBe(200);
  });

  test('cancelling leaves sessions and other browsers alone, and another site cannot do it', async () => {
    const { ana, browser } = await challenged();
    expect((await ana.delete(CHALLENGE)).status).toBe(200);
    expect(await ana.isSignedIn()).toBe(true);
    const forged = await browser.delete(CHALLENGE, undefined, { origin: 'https://evil.example' });
    expect(forged.body.code).toBe('CROSS_SITE_REQUEST');
    expect((await browser.post(CHALLENGE, { code: ana.nextCode() })).status).toBe(200);
  });
});
