import { NEVER } from '../../../src/models/records';
import { closingAfterEach } from '../../support/api';
import { accessibilityProblems, sees, signIn, useBrowser } from '../../support/browser';
import { describeWith, newEmbeddedStore } from '../../support/stores';
import { eventually } from '../../support/waiting';
import { startWithReceiver } from './start';

describeWith('CHROMIUM')('/admin/webhooks', () => {
  const open = useBrowser();
  const start = closingAfterEach(startWithReceiver);

  test.each([
    ['en-US', 'Given up', 'Send again', 'No delivery has failed'],
    ['es-AR', 'Sin más intentos', 'Reenviar', 'No ha fallado ninguna'],
  ])(
    'shows a failure on a phone in %s, and sends it again',
    async (locale, state, button, none) => {
      const { api, receiver, deliveries } = await start(newEmbeddedStore());
      receiver.answer = (res) => res.writeHead(503).end();
      const admin = await api.account({ role: 'admin' });
      await eventually(async () => {
        const [{ id }] = await deliveries.list({ limit: 1, onlyFailed: true });
        await deliveries.update(id, { dueAt: NEVER });
      });
      const page = await open(`${api.url}/admin/webhooks`, {
        locale,
        viewport: { width: 360, height: 740 },
      });
      await signIn(page, admin);
      for (const text of [admin.email, 'HTTP 503', state]) await sees(page, '#rows', text);
      expect(await accessibilityProblems(page)).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);

      receiver.answer = undefined;
      await page.getByRole('button', { name: button }).click();
      await receiver.took('user.created', admin.email);
      await sees(page, '#empty', none);
    },
  );
});
