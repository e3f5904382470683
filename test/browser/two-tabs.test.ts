import { closingAfterEach, startApi } from '../support/api';
import { sees, signIn, signOut, submit, useBrowser } from '../support/browser';
import { current_password } from '../support/factors';
import { startSmtp } from '../support/smtp';
import { describeWith, newEmbeddedStore } from '../support/stores';
import { PASSWORD } from '../support/visitor';

/** As if the tab had been asleep: no event reaches it, so only the header protects. */
const DEAF = `
  delete window.BroadcastChannel;
  for (const name of ['focus', 'visibilitychange', 'pageshow']) {
    addEventListener(name, (event) => window.hears || event.stopImmediatePropagation(), true);
  }`;

describeWith('CHROMIUM')('a page whose person has changed in another tab', () => {
  const open = useBrowser();
  const [start, startMail] = [startApi, startSmtp].map(closingAfterEach);
  let api, smtp, ana, admin;
  beforeEach(async () => {
    smtp = await startMail();
    const features = { IMPERSONATION: 'on', ORGS: 'on', SMTP_URL: smtp.url };
    api = await start({ ...newEmbeddedStore(), ...features });
    ana = await api.account({ emailVerified: true });
    admin = await api.account({ role: 'admin', first_name: 'Bea' });
    // The last admin could not be deleted anyway.
    await api.account({ role: 'admin' });
  });
  const stored = () => Promise.all([ana, admin].map(({ id }) => api.services.accounts.find(id)));

  async function signedInTab(person, locale = 'en') {
    const tab = await open(`${api.url}/login`, { locale }, [401, 409]);
    await signIn(tab, person);
    return tab;
  }
  async function tabBeside(tab, path, { isDeaf = true, waitUntil = 'networkidle' } = {}) {
    const page = await tab.context().newPage();
    if (isDeaf) await page.addInitScript(DEAF);
    await page.goto(new URL(path, api.url).href, { waitUntil });
    return page;
  }
  async function switchTo(tab, person) {
    await tab.goto(`${api.url}/login?again`);
    await signIn(tab, person);
  }
  async function impersonate(tab) {
    await tab.goto(`${api.url}/admin/users?id=${ana.id}`);
    await tab.getByRole('button', { name: 'Impersonate' }).click();
    await submit(tab, '#impersonate', { reason: 'Support', current_password });
    await sees(tab, '#email-state', ana.email);
  }
  async function goBack(tab) {
    await tab.click('#end-impersonation');
    await sees(tab, '#fact-email', ana.email);
  }

  /** Each gives a tab, the change to make in it, and who is signed in after that. */
  const CHANGES = {
    'another sign-in': async () => [await signedInTab(ana), (tab) => switchTo(tab, admin), admin],
    'the start of an impersonation': async () => [await signedInTab(admin), impersonate, ana],
    async 'the end of an impersonation'() {
      const tab = await signedInTab(admin);
      await impersonate(tab);
      return [tab, goBack, admin];
    },
  };
  const DEEDS = {
    save: (page) => submit(page, '#profile', { phone: '555' }),
    'delete the account': (page) => submit(page, '#delete', { current_password }),
    'sign out': (page) => page.click('#sign-out'),
  };

  describe.each(Object.keys(CHANGES))('after %s', (name) => {
    test('it reloads by itself', async () => {
      const [tab, change, next] = await CHANGES[name]();
      const stale = await tabBeside(tab, '/account', { isDeaf: false });
      await change(tab);
      await sees(stale, '#email-state', next.email);
    });

    test.each(Object.keys(DEEDS))('if it has heard nothing, it does not %s', async (deed) => {
      const [tab, change, next] = await CHANGES[name]();
      const stale = await tabBeside(tab, '/account');
      await change(tab);
      const before = await stored();
      expect(await stale.innerText('#email-state')).not.toContain(next.email);
      // Deleting first reads the organisations that would go too, and is refused there already.
      const refusal = stale.waitForResponse(
        (reply) => reply.request().method() !== 'GET' || reply.url().includes('/api/orgs'),
      );
      await DEEDS[deed](stale);
      expect((await refusal).status()).toBe(409);
      await sees(stale, '#email-state', next.email);
      expect(await stored()).toEqual(before);
    });
  });

  test.each([
    "dispatchEvent(new Event('focus'))",
    "document.dispatchEvent(new Event('visibilitychange', { bubbles: true }))",
    "dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true }))",
  ])('with no broadcast, it looks again at %s', async (event) => {
    const tab = await signedInTab(ana, 'es');
    const stale = await tabBeside(tab, '/account');
    await switchTo(tab, admin);
    await stale.evaluate(`window.hears = true; ${event}`);
    await sees(stale, '#email-state', admin.email);
  });

  test('it leaves after a sign-out, and keeps what is typed while the person stays', async () => {
    const tab = await signedInTab(ana);
    const other = await tabBeside(tab, '/orgs', { isDeaf: false });
    await other.fill('#new-org-name', 'Half typed');
    const check = other.waitForResponse('**/api/users/me');
    await submit(tab, '#profile', { phone: '555' });
    expect((await check).status()).toBe(200);
    expect(await other.inputValue('#new-org-name')).toBe('Half typed');
    await signOut(tab);
    await other.waitForURL('**/login?next=%2Forgs');
    expect(tab.url()).toBe(`${api.url}/login`);
  });

  test('the other language does not hand what was typed to the next person', async () => {
    const tab = await signedInTab(ana);
    const stale = await tabBeside(tab, '/orgs');
    await stale.fill('#new-org-name', 'Ana’s own');
    await switchTo(tab, admin);
    await stale.click('#other-language');
    await stale.waitForURL(/lang=es/);
    expect(await stale.inputValue('#new-org-name')).toBe('');
  });

  test('an invitation is accepted only for the person whom its page found', async () => {
    const owner = await api.signedIn({ emailVerified: true });
    const orgId = (await owner.post('/api/orgs', { name: 'Bakery' })).body.payload;
    await owner.post(`/api/orgs/${orgId}/invitations`, { email: ana.email });
    const tab = await signedInTab(admin);
    // The server then renders the page for nobody, and its script renews the session.
    await tab.context().clearCookies({ name: 'coderCookie' });
    const { link } = await smtp.take(ana.email, /invit/);
    const stale = await tabBeside(tab, link, { waitUntil: 'load' });
    await sees(stale, '#other-address', admin.email);
    await switchTo(tab, ana);
    await Promise.all([stale.waitForEvent('load'), submit(stale, '#accept')]);
    expect((await owner.get(`/api/orgs/${orgId}/members`)).body.payload).toHaveLength(1);
  });

  test('a host’s client says whom it expects, but not when it asks who is there', async () => {
    const tab = await signedInTab(ana);
    await tab.goto(`${api.url}/forgot-password`);
    await tab.context().clearCookies({ name: 'coderCookie' });
    const outcomes = await tab.evaluate(`(async () => {
      let expected = 'señor 1';
      const client = (await import('/client.js')).createClient('', { expectedUser: () => expected });
      const save = () => client.request('PUT', '/api/users/me', {}).then(() => 'saved', ({ code }) => code);
      const outcomes = [await save(), (await client.current())._id];
      expected = undefined;
      await client.login(${JSON.stringify({ email: admin.email, password: PASSWORD })});
      return [...outcomes, await save()];
    })()`);
    expect(outcomes).toEqual(['USER_CHANGED', ana.id, 'saved']);
  });
});
